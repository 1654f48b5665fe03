package dev.spillway.common.value;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Questions that can be asked of any value. */
public final class Values {
  private Values() {}

  /** True for every value but Undefined; an Error is defined. */
  public static boolean isDefined(@Nullable Object value) {
    return ValueType.of(value) != ValueType.UNDEFINED;
  }

  public static boolean isError(@Nullable Object value) {
    return value instanceof ErrorValue;
  }

  /**
   * Orders any two values. Numbers compare by size whatever their class, and dates by time, in UTC
   * where they have no zone. Values of unlike types follow the order of {@link ValueType}, so
   * Undefined comes first. Assocs, Records and RecArrays have no order among themselves.
   */
  public static int compare(Object a, Object b, boolean ignoreCase) {
    if (a instanceof Number x && b instanceof Number y) {
      return compareNumbers(x, y);
    } else if (a instanceof String x && b instanceof String y) {
      return ignoreCase ? x.compareToIgnoreCase(y) : x.compareTo(y);
    } else if (a instanceof Boolean x && b instanceof Boolean y) {
      return x.compareTo(y);
    } else if (a instanceof Bytes x && b instanceof Bytes y) {
      return x.compareTo(y);
    } else if (a instanceof ErrorValue x && b instanceof ErrorValue y) {
      return Long.compare(x.code(), y.code());
    } else if (a instanceof Point x && b instanceof Point y) {
      return Comparator.comparingInt(Point::x).thenComparingInt(Point::y).compare(x, y);
    } else if (a instanceof List<?> x && b instanceof List<?> y) {
      return Arrays.compare(x.toArray(), y.toArray(), (p, q) -> compare(p, q, ignoreCase));
    }
    ValueType type = ValueType.of(a);
    if (type == ValueType.DATE && ValueType.of(b) == type) {
      return instant(a).compareTo(instant(b));
    }
    return type.compareTo(ValueType.of(b));
  }

  /** Returns the value as containers keep it: null as Undefined, a list as an unchangeable copy. */
  static Object checked(@Nullable Object value) {
    if (value == null) {
      return Undefined.VALUE;
    }
    return ValueType.of(value) == ValueType.LIST
        ? ((List<?>) value).stream().map(Values::checked).toList()
        : value;
  }

  private static int compareNumbers(Number a, Number b) {
    if (isNotFinite(a) || isNotFinite(b)) {
      return Double.compare(
          isNotFinite(a) ? a.doubleValue() : 0, isNotFinite(b) ? b.doubleValue() : 0);
    }
    return new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString()));
  }

  private static boolean isNotFinite(Number number) {
    return number instanceof Double real && !Double.isFinite(real);
  }

  static Instant instant(Object date) {
    if (date instanceof LocalDate day) {
      return day.atStartOfDay().toInstant(ZoneOffset.UTC);
    }
    return date instanceof LocalDateTime time ? time.toInstant(ZoneOffset.UTC) : (Instant) date;
  }
}
