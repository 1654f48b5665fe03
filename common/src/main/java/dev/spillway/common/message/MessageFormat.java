package dev.spillway.common.message;

import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;

/**
 * A message as bytes: "SW", the format's version, the message's type, its job, and its own fields.
 */
public final class MessageFormat {
  static final int VERSION = 2;
  static final int FRAGMENT = 0;
  private static final int STARTED = 1;
  private static final int BATCH = 2;
  private static final int PLANNED = 3;
  private static final int FAILED = 4;
  private static final int LISTED = 5;

  private MessageFormat() {}

  /** Writes a message. The rows of a batch are copied once. */
  public static byte[] write(JobMessage message) {
    WireWriter out = new WireWriter(512);
    if (message instanceof Batch batch) {
      return batch.after(head(BATCH, message, out));
    } else if (message instanceof JobStarted started) {
      started.writeTo(head(STARTED, message, out));
    } else if (message instanceof JobPlanned planned) {
      planned.writeTo(head(PLANNED, message, out));
    } else if (message instanceof JobFailed failed) {
      failed.writeTo(head(FAILED, message, out));
    } else if (message instanceof JobListed listed) {
      listed.writeTo(head(LISTED, message, out));
    }
    return out.toArray();
  }

  /** Reads a whole message. The rows of a batch go on using the array. */
  public static JobMessage read(byte[] bytes) {
    WireReader in = new WireReader(bytes);
    int type = readType(in);
    JobRef job = JobRef.read(in);
    return switch (type) {
      case STARTED -> JobStarted.read(job, in);
      case BATCH -> Batch.read(job, in);
      case PLANNED -> JobPlanned.read(job, in);
      case FAILED -> JobFailed.read(job, in);
      case LISTED -> JobListed.read(job, in);
      default -> throw new UnreadableMessage("its type " + type + " is unknown");
    };
  }

  /** Starts a message, on any topic. */
  public static WireWriter writeType(int type, WireWriter out) {
    return out.number('S').number('W').number(VERSION).number(type);
  }

  /** Reads the start of a message, and refuses one of a newer format. */
  public static int readType(WireReader in) {
    if (in.number() != 'S' || in.number() != 'W') {
      throw new UnreadableMessage("it is not one of Spillway's");
    }
    long version = in.number();
    if (version > VERSION) {
      throw new UnreadableMessage(
          "it has format %d, from a newer Spillway; this one reads up to %d. Upgrade this process."
              .formatted(version, VERSION));
    }
    in.useFormat((int) version);
    return in.smallNumber();
  }

  /** Reads the start of a message that can have only one type, and returns a reader of the rest. */
  public static WireReader expect(int type, Bytes message) {
    WireReader in = new WireReader(message.toArray());
    if (readType(in) != type) {
      throw new UnreadableMessage("it is of another type than belongs here");
    }
    return in;
  }

  private static WireWriter head(int type, JobMessage message, WireWriter out) {
    message.job().writeTo(writeType(type, out));
    return out;
  }
}
