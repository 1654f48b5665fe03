package dev.spillway.common.settings;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes in bytes as people write them. A KB is 1,024 bytes. */
public final class Sizes {
  private static final Pattern SIZE = Pattern.compile("([0-9]{1,12}) ?(?:([KMG])I?)?B?");
  private static final String UNITS = "KMGT";

  private Sizes() {}

  static Optional<Long> parse(String text) {
    Matcher size = SIZE.matcher(text.toUpperCase(Locale.ROOT));
    if (!size.matches()) {
      return Optional.empty();
    }
    long number = Long.parseLong(size.group(1));
    int shift = size.group(2) == null ? 0 : 10 * (UNITS.indexOf(size.group(2)) + 1);
    return Long.numberOfLeadingZeros(number) > shift
        ? Optional.of(number << shift)
        : Optional.empty();
  }

  /** As in "512 B" and "1.5 MB". */
  public static String format(long bytes) {
    int power = Math.min(UNITS.length(), (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10);
    if (power == 0) {
      return bytes + " B";
    }
    return String.format(
            Locale.ROOT, "%.1f %cB", bytes / (double) (1L << (10 * power)), UNITS.charAt(power - 1))
        .replace(".0 ", " ");
  }
}
