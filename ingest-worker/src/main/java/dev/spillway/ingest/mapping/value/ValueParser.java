package dev.spillway.ingest.mapping.value;

import dev.spillway.common.wire.WireWriter;

/** Reads the texts of one type. */
@FunctionalInterface
public interface ValueParser {
  /** Writes a text as one packed value. */
  void write(String text, WireWriter out) throws BadValue;

  /** What this parser takes for the point in a number. */
  default char decimalPoint() {
    return '.';
  }
}
