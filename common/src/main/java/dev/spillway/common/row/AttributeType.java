package dev.spillway.common.row;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The type of an attribute, and how its values are packed. */
public enum AttributeType {
  /** UTF-8. */
  TEXT,
  /** An integer of up to 64 bits. */
  INTEGER,
  /** ASCII digits with an optional minus and point, and no exponent. */
  DECIMAL,
  /** The bits of a double, as an integer. */
  REAL,
  /** The integer 0 or 1. */
  BOOLEAN,
  /** Days since 1970, as an integer. */
  DATE,
  /** Microseconds since 1970 in UTC, as an integer. */
  TIMESTAMP,
  /** Microseconds since 1970 on a clock whose zone is not known, as an integer. */
  LOCAL_TIMESTAMP,
  /** JSON in UTF-8. */
  JSON,
  /** Markup in UTF-8. */
  XML,
  /** The JSON object {@code {"sha256","size"}} of a blob. */
  FILE,
  /** The rows of a set, each with one value for each member. */
  SET;

  /** The name in mappings, messages and the region map. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Optional<AttributeType> ofLabel(String label) {
    return Arrays.stream(values()).filter(type -> type.label().equals(label)).findFirst();
  }
}
