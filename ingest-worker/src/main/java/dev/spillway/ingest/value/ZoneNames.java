package dev.spillway.ingest.value;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The zone names of mail and RSS. Each is a fixed offset, where Java would take EST in July for
 * EDT.
 */
final class ZoneNames {
  private static final Pattern AMERICAN = Pattern.compile("(?i)\\b([ECMP])([SD])T\\b");

  private ZoneNames() {}

  static Optional<ZoneId> fixedOffsetIn(String text) {
    Matcher name = AMERICAN.matcher(text.toUpperCase(Locale.ROOT));
    return name.find()
        ? Optional.of(
            ZoneOffset.ofHours(
                -5 - "ECMP".indexOf(name.group(1)) + (name.group(2).equals("D") ? 1 : 0)))
        : Optional.empty();
  }
}
