package dev.spillway.ingest.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

/** An element's name as paths and ExtendedData show it. A tape has one Label for each such name. */
public final class Label {
  private final String text;
  private final byte[] utf8;

  /** The last element of this name that was linked to its siblings, and during which pass. */
  int lastElement;

  long lastPass;

  Label(String text) {
    this.text = text;
    this.utf8 = text.getBytes(UTF_8);
  }

  public String text() {
    return text;
  }

  /** The name in UTF-8; not to be changed. */
  public byte[] utf8() {
    return utf8;
  }
}
