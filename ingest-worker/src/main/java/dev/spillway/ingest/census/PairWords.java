package dev.spillway.ingest.census;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names that formats give to the two halves of a pair of a name and a value. */
public final class PairWords {
  private static final Pattern NAME =
      Pattern.compile("(?i)(.*?)_?(name|key|id|code|concept|var)|(k|n)");
  private static final Pattern VALUE = Pattern.compile("(?i)(.*?)_?(value|values|val|content)|v");
  private static final Pattern FIELD =
      Pattern.compile(
          "(?i).*(field|attr|attribute|prop|property|param|parameter|column|col|variable|setting|meta|data)");

  /**
   * What a local name can be in a pair. A stem is what comes before "name" or "value", and is the
   * same in both halves.
   *
   * @param namesText whether it is a name even without a value beside it
   */
  public record Word(@Nullable String nameStem, @Nullable String valueStem, boolean namesText) {}

  private PairWords() {}

  public static Word of(String localName) {
    Matcher name = NAME.matcher(localName);
    Matcher value = VALUE.matcher(localName);
    String nameStem = name.matches() ? stem(name) : null;
    boolean namesText =
        nameStem != null
            && localName.matches("(?i).*(name|key)")
            && (nameStem.isEmpty() || isField(nameStem));
    return new Word(nameStem, value.matches() ? stem(value) : null, namesText);
  }

  /** Whether an element's own name says that it is a field. */
  public static boolean isField(String localName) {
    return FIELD.matcher(localName).matches();
  }

  private static String stem(Matcher word) {
    return requireNonNullElse(word.group(1), "").toLowerCase(Locale.ROOT);
  }
}
