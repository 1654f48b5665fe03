package dev.spillway.ingest.infer;

import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.value.Dates;
import dev.spillway.ingest.value.Numbers;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the values of a field allow its type to be: one that prints every value back as written. */
final class TypeEvidence {
  /** So many values are enough to suggest a key. */
  static final int KEY_SAMPLE = 2000;

  private static final int LONGEST_KEY = 100;

  private final Set<AttributeType> possible =
      EnumSet.of(
          AttributeType.INTEGER,
          AttributeType.DECIMAL,
          AttributeType.BOOLEAN,
          AttributeType.DATE,
          AttributeType.TIMESTAMP);
  private final Set<String> distinct = new HashSet<>();
  private @Nullable AttributeType declared;
  private boolean repeatsValue;
  private boolean oversized;
  private long values;

  /** Whether another value could change anything but the count. */
  boolean isCurious() {
    return !possible.isEmpty() || (!repeatsValue && distinct.size() < KEY_SAMPLE);
  }

  /** Counts a value that is not empty, and need not be looked at. */
  void addUnseen() {
    values++;
  }

  /** Takes a schema's word for the type. */
  void declare(AttributeType type) {
    declared = type;
  }

  void addOversized() {
    oversized = true;
    repeatsValue = true;
    values++;
  }

  void add(String value) {
    if (value.isEmpty()) {
      return;
    }
    values++;
    if (!repeatsValue
        && distinct.size() < KEY_SAMPLE
        && (value.length() > LONGEST_KEY || !distinct.add(value))) {
      repeatsValue = true;
      distinct.clear();
    }
    possible.removeIf(type -> !printsBack(type, value));
  }

  /** The type, given that of the column which an earlier source has made, if there is one. */
  AttributeType type(Optional<AttributeType> stored) {
    if (oversized || stored.equals(Optional.of(AttributeType.FILE))) {
      return AttributeType.FILE;
    } else if (declared != null) {
      return declared;
    }
    return values == 0
        ? stored.filter(type -> type != AttributeType.SET).orElse(AttributeType.TEXT)
        : possible.stream().findFirst().orElse(AttributeType.TEXT);
  }

  /** Whether each of so many records has a value, and none was seen twice. */
  boolean couldBeKeyOf(long records) {
    return values == records && !repeatsValue;
  }

  private static boolean printsBack(AttributeType type, String value) {
    return switch (type) {
      case INTEGER -> Numbers.isCanonicalDecimal(value) && Numbers.isInteger(value);
      case DECIMAL -> Numbers.isCanonicalDecimal(value);
      case BOOLEAN -> value.equals("true") || value.equals("false");
      case DATE -> Dates.isCanonicalDate(value);
      case TIMESTAMP -> Dates.isCanonicalTimestamp(value);
      default -> false;
    };
  }
}
