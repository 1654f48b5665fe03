package dev.spillway.common.value;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The type of a value, and the Java class that holds it. */
public enum ValueType {
  /** {@link Undefined#VALUE}; Java's {@code null} is taken to mean the same. */
  UNDEFINED,
  /** {@link ErrorValue}. */
  ERROR,
  /** {@link Boolean}. */
  BOOLEAN,
  /** {@link Integer}. */
  INTEGER,
  /** {@link Long}. */
  LONG,
  /** {@link BigDecimal}. */
  DECIMAL,
  /** {@link Double}. */
  REAL,
  /** {@link String}. */
  STRING,
  /** {@link Bytes}. */
  BYTES,
  /** {@link LocalDate}, {@link LocalDateTime} or {@link Instant}. */
  DATE,
  /** {@link Point}. */
  POINT,
  /** A {@link List} of values. */
  LIST,
  /** {@link Assoc}. */
  ASSOC,
  /** {@link Record}. */
  RECORD,
  /** {@link RecArray}. */
  RECARRAY;

  /**
   * Returns the type of a value.
   *
   * @throws IllegalArgumentException if the object is of no class listed here
   */
  public static ValueType of(@Nullable Object value) {
    if (value == null || value instanceof Undefined) {
      return UNDEFINED;
    } else if (value instanceof String) {
      return STRING;
    } else if (value instanceof Number number) {
      return ofNumber(number);
    } else if (value instanceof Boolean) {
      return BOOLEAN;
    } else if (value instanceof LocalDate
        || value instanceof LocalDateTime
        || value instanceof Instant) {
      return DATE;
    } else if (value instanceof List<?>) {
      return LIST;
    } else if (value instanceof Assoc) {
      return ASSOC;
    } else if (value instanceof Record) {
      return RECORD;
    } else if (value instanceof RecArray) {
      return RECARRAY;
    } else if (value instanceof Bytes) {
      return BYTES;
    } else if (value instanceof Point) {
      return POINT;
    } else if (value instanceof ErrorValue) {
      return ERROR;
    }
    throw unknown(value);
  }

  private static ValueType ofNumber(Number number) {
    if (number instanceof Integer) {
      return INTEGER;
    } else if (number instanceof Long) {
      return LONG;
    } else if (number instanceof BigDecimal) {
      return DECIMAL;
    } else if (number instanceof Double) {
      return REAL;
    }
    throw unknown(number);
  }

  private static IllegalArgumentException unknown(Object value) {
    return new IllegalArgumentException(value.getClass().getName() + " is not a type of value");
  }
}
