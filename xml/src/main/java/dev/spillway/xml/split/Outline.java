package dev.spillway.xml.split;

import dev.spillway.xml.event.StartTag;
import java.io.IOException;

/** Hears of the elements that are outside every record, in document order. */
public interface Outline {
  /** Hears nothing. */
  Outline NONE = new Outline() {};

  /** The tag may be kept. */
  default void open(StartTag tag) throws IOException {}

  default void close() throws IOException {}

  /** Whether the text at this point should be passed to {@link #text}. */
  default boolean wantsText() {
    return false;
  }

  default void text(char[] text, int start, int length) throws IOException {}
}
