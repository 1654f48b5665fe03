package dev.spillway.ingest.census;

import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.infer.KeySample;
import dev.spillway.ingest.mapping.value.BadValue;
import dev.spillway.ingest.mapping.value.Notation;
import dev.spillway.ingest.mapping.value.Numbers;
import dev.spillway.ingest.mapping.value.TimeForms;
import dev.spillway.ingest.mapping.value.ValueParser;
import dev.spillway.ingest.mapping.value.ValueParsers;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the values at one path allow its type to be: one that keeps the meaning of each. */
public final class Evidence {
  /** In the order of preference. */
  private static final List<AttributeType> GUESSED =
      List.of(
          AttributeType.INTEGER,
          AttributeType.DECIMAL,
          AttributeType.BOOLEAN,
          AttributeType.DATE,
          AttributeType.TIMESTAMP,
          AttributeType.LOCAL_TIMESTAMP);

  /**
   * Types that a schema may give values which would not be guessed to have them, such as 007 or 1.
   */
  private static final Map<AttributeType, ValueParser> LOOSER =
      Stream.of(
              AttributeType.INTEGER,
              AttributeType.DECIMAL,
              AttributeType.REAL,
              AttributeType.BOOLEAN)
          .collect(
              Collectors.toMap(type -> type, type -> ValueParsers.of(type, Notation.STANDARD)));

  /**
   * No leading zero or plus, and no exponent that could as well be part of a code, as in 12E345.
   */
  private static final Pattern NUMBER =
      Pattern.compile(
          "-?(((0|[1-9][0-9]{0,400})?\\.[0-9]{1,400}([eE][+-]?[0-9]{1,3})?)|0|[1-9][eE][0-9]{1,2}|[1-9][0-9]{0,20}[eE][+-][0-9]{1,3})");

  /** Other numbers of digits after a comma may as well be thousands, or a list. */
  public static final Pattern WITH_COMMA =
      Pattern.compile("^-?(?:0|[1-9][0-9]{0,17})(?:,[0-9]{2})?$");

  private final KeySample sample = new KeySample();

  /** Sets of types, as bits. */
  private int guessed = GUESSED.stream().mapToInt(Evidence::bit).sum();

  private int readable = LOOSER.keySet().stream().mapToInt(Evidence::bit).sum();
  private long values;
  private boolean needsFormats;
  private boolean oversized;
  private boolean onlyCommas = true;

  /** How many are not empty. */
  public long values() {
    return values;
  }

  /**
   * Whether some times are in RFC 822 or in the basic form of ISO 8601, or some dates have a zone.
   */
  public boolean needsFormats() {
    return needsFormats;
  }

  public boolean hasOversized() {
    return oversized;
  }

  /** Whether all are amounts such as 37,77 or 12. */
  public boolean areWithComma() {
    return onlyCommas;
  }

  public AttributeType guess() {
    return GUESSED.stream()
        .filter(type -> allows(type, false))
        .findFirst()
        .orElse(AttributeType.TEXT);
  }

  /** Whether all can have a type; {@code declared} if a schema gives it. */
  public boolean allows(AttributeType type, boolean declared) {
    return type == AttributeType.TEXT || ((guessed | (declared ? readable : 0)) & bit(type)) != 0;
  }

  public boolean couldBeKeyOf(long records) {
    return values == records && !oversized && !sample.isEmpty() && sample.couldBeKeys();
  }

  /** Whether another value could change anything but the count. */
  boolean isCurious(boolean mayBeKey) {
    return (guessed | readable) != 0 || onlyCommas || (mayBeKey && sample.wantsMore());
  }

  void addUnseen() {
    values++;
  }

  void addOversized() {
    values++;
    oversized = true;
    guessed = 0;
    readable = 0;
    onlyCommas = false;
  }

  /** Takes a value that is trimmed and not empty. */
  void add(String value, boolean mayBeKey) {
    values++;
    if (mayBeKey) {
      sample.add(value);
    }
    boolean canonical = Numbers.isCanonicalDecimal(value);
    onlyCommas =
        onlyCommas && (canonical ? value.indexOf('.') < 0 : WITH_COMMA.matcher(value).matches());
    if ((guessed | readable) == 0) {
      return;
    } else if (canonical) {
      int types =
          bit(AttributeType.DECIMAL) | (Numbers.isInteger(value) ? bit(AttributeType.INTEGER) : 0);
      guessed &= types;
      readable &=
          types
              | (value.length() < 300 ? bit(AttributeType.REAL) : 0)
              | (value.equals("0") || value.equals("1") ? bit(AttributeType.BOOLEAN) : 0);
    } else if (value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false")) {
      guessed &= bit(AttributeType.BOOLEAN);
      readable &= bit(AttributeType.BOOLEAN);
    } else {
      guessed &=
          guessed == 0
              ? 0
              : (guessed & bit(AttributeType.DECIMAL)) != 0 && NUMBER.matcher(value).matches()
                  ? bit(AttributeType.DECIMAL)
                  : asTime(value);
      if (readable != 0) {
        LOOSER.forEach((type, parser) -> readable &= reads(parser, value) ? -1 : ~bit(type));
      }
    }
  }

  void add(Evidence later) {
    guessed &= later.guessed;
    readable &= later.readable;
    values += later.values;
    needsFormats |= later.needsFormats;
    oversized |= later.oversized;
    onlyCommas &= later.onlyCommas;
    sample.add(later.sample);
  }

  private int asTime(String value) {
    Optional<TimeForms.Form> form = TimeForms.of(value);
    needsFormats |= form.isPresent() && !form.get().standard();
    return form.isPresent() ? bit(form.get().type()) : 0;
  }

  private static boolean reads(ValueParser parser, String value) {
    try {
      parser.write(value, new WireWriter(16));
      return true;
    } catch (BadValue e) {
      return false;
    }
  }

  @SuppressWarnings("EnumOrdinal") // The bits are never stored.
  private static int bit(AttributeType type) {
    return 1 << type.ordinal();
  }
}
