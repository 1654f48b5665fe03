package dev.spillway.ingest.infer;

import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.mapping.value.Dates;
import dev.spillway.ingest.mapping.value.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the values of a field allow its type to be: one that prints every value back as written. */
final class TypeEvidence {

  /** In the order of preference. */
  private final List<AttributeType> possible =
      new ArrayList<>(
          List.of(
              AttributeType.INTEGER,
              AttributeType.DECIMAL,
              AttributeType.BOOLEAN,
              AttributeType.DATE,
              AttributeType.TIMESTAMP));

  private final KeySample sample = new KeySample();

  private @Nullable AttributeType declared;

  private boolean oversized;
  private long values;

  /** Whether another value could change anything but the count. */
  boolean isCurious() {
    return !possible.isEmpty() || sample.wantsMore();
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

    values++;
  }

  void add(String value) {
    if (value.isEmpty()) {
      return;
    }
    values++;
    sample.add(value);
    for (int i = possible.size() - 1; i >= 0; i--) {
      if (!printsBack(possible.get(i), value)) {
        possible.remove(i);
      }
    }
  }

  /** Adds the values of a later part of the source, as if each had been added here. */
  void add(TypeEvidence later) {
    values += later.values;
    possible.retainAll(later.possible);
    sample.add(later.sample);
    oversized |= later.oversized;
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
    return values == records && !oversized && sample.couldBeKeys();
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
