package dev.spillway.common.wire;

/** Bytes that are not a message that this release can read. */
public final class UnreadableMessage extends RuntimeException {
  public UnreadableMessage(String why) {
    super("a message cannot be read: " + why);
  }
}
