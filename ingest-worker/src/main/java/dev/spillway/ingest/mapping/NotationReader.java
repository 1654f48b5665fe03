package dev.spillway.ingest.mapping;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.mapping.value.Notation;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Reads {@code format}, {@code zone} and {@code locale}. */
final class NotationReader {
  private NotationReader() {}

  /** Returns what a map says, and for the rest what holds around it. */
  static Notation read(Yaml map, Notation around) {
    return new Notation(
        map.get("format").map(Yaml::items).orElse(List.of()).stream().map(Yaml::text).toList(),
        map.get("zone").map(NotationReader::zone).orElse(around.zone()),
        map.get("locale").map(NotationReader::locale).orElse(around.locale()));
  }

  private static ZoneId zone(Yaml name) {
    try {
      return ZoneId.of(name.text());
    } catch (DateTimeException e) {
      throw name.fault(
          "there is no zone "
              + Phrases.quote(name.text())
              + "\n"
              + Suggestion.nearest(name.text(), ZoneId.getAvailableZoneIds())
                  .map(near -> "Did you mean \"" + near + "\"?")
                  .orElse("Zones are written like Europe/Berlin or \"+01:00\"."));
    }
  }

  private static Locale locale(Yaml name) {
    Locale locale = Locale.forLanguageTag(name.text().replace('_', '-'));
    if (locale.getLanguage().isEmpty()
        || !Arrays.asList(Locale.getAvailableLocales()).contains(locale)) {
      throw name.fault(
          "there is no locale "
              + Phrases.quote(name.text())
              + "\nLocales are written like de or de-CH.");
    }
    return locale;
  }
}
