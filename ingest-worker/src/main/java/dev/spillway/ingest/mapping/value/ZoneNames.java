package dev.spillway.ingest.mapping.value;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Zone names such as EST. Each means a fixed offset, where Java would take it for a region with
 * summer time.
 */
final class ZoneNames {
  private static final Pattern WORD = Pattern.compile("[A-Z]+");

  /**
   * Those of mail and RSS, and Europe's. Others, such as IST and BST, mean different things to
   * different people.
   */
  private static final Map<String, Integer> HOURS =
      Map.ofEntries(
          Map.entry("EST", -5),
          Map.entry("EDT", -4),
          Map.entry("CST", -6),
          Map.entry("CDT", -5),
          Map.entry("MST", -7),
          Map.entry("MDT", -6),
          Map.entry("PST", -8),
          Map.entry("PDT", -7),
          Map.entry("GMT", 0),
          Map.entry("UTC", 0),
          Map.entry("WET", 0),
          Map.entry("WEST", 1),
          Map.entry("CET", 1),
          Map.entry("CEST", 2),
          Map.entry("EET", 2),
          Map.entry("EEST", 3));

  private ZoneNames() {}

  /** The offset of a name in any letter case. */
  static Optional<ZoneId> of(String name) {
    return Optional.ofNullable(HOURS.get(name.toUpperCase(Locale.ROOT))).map(ZoneOffset::ofHours);
  }

  /**
   * Returns the zone that a timestamp means: its offset if it has one, else the zone that it names.
   */
  static Optional<ZoneId> in(String text, TemporalAccessor fields) throws BadValue {
    ZoneId offset = fields.query(TemporalQueries.offset());
    ZoneId named = fields.query(TemporalQueries.zoneId());
    if (offset != null || named == null) {
      return Optional.ofNullable(offset);
    } else if (named.getRules().isFixedOffset()
        || (named.getId().contains("/") && text.contains(named.getId()))) {
      return Optional.of(named);
    }
    int hours =
        WORD.matcher(text.toUpperCase(Locale.ROOT))
            .results()
            .map(word -> HOURS.get(word.group()))
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow(ZoneNames::ambiguous);
    return Optional.of(ZoneOffset.ofHours(hours));
  }

  static BadValue ambiguous() {
    return new BadValue(
        "names its zone in a way that is ambiguous",
        "Put the name into format as text, between apostrophes, and say what it means with zone.");
  }
}
