package dev.spillway.xml.split;

import java.io.IOException;
import java.io.InputStream;

/** A source that can be read from any offset. */
@FunctionalInterface
public interface ByteRanges {
  /** Opens the bytes from {@code from} up to, but not including, {@code to} or the end. */
  InputStream open(long from, long to) throws IOException;
}
