package dev.spillway.ingest.mapping;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.spillway.common.failure.Phrases;
import java.util.regex.Pattern;

/** Puts users' text into the YAML of a mapping. */
public final class YamlText {
  /** Text that YAML takes as it is, also between braces. */
  private static final Pattern PLAIN =
      Pattern.compile("(?!(?i:null|true|false|yes|no|on|off|y|n)$)[\\p{L}_/][\\p{L}\\p{N}_/.@-]*");

  /** What YAML does not allow in a file, or takes for the end of a line. */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\x7F-\\x9F\\u2028\\u2029\\uFEFF\\uFFFE\\uFFFF]");

  private YamlText() {}

  public static String scalar(String text) {
    return PLAIN.matcher(text).matches()
        ? text
        : '"'
            + UNPRINTABLE
                .matcher(new String(JsonStringEncoder.getInstance().quoteAsString(text)))
                .replaceAll(found -> "\\\\u%04X".formatted((int) found.group().charAt(0)))
            + '"';
  }

  public static String comment(String text) {
    return Phrases.oneLine(text).replaceAll("[\\p{Zl}\\p{Zp}\\p{Cn}\\p{Cs}\\p{Cf}]", "?");
  }
}
