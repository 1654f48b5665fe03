package dev.spillway.common.settings;

import dev.spillway.common.failure.Phrases;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * What a setting accepts.
 *
 * @param expected completes "it must be ..."
 * @param parser gives the value of a text, or nothing if the text is not acceptable
 * @param choices all that is usually written; empty if there are many
 */
public record SettingType<T>(
    String expected, Function<String, Optional<T>> parser, List<String> choices) {
  static final SettingType<String> TEXT = new SettingType<>("text", Optional::of);

  static final SettingType<Boolean> BOOLEAN =
      new SettingType<>(
          "true or false",
          text ->
              switch (text.toLowerCase(Locale.ROOT)) {
                case "true", "yes", "on", "1" -> Optional.of(true);
                case "false", "no", "off", "0" -> Optional.of(false);
                default -> Optional.empty();
              },
          List.of("true", "false"));

  private SettingType(String expected, Function<String, Optional<T>> parser) {
    this(expected, parser, List.of());
  }

  static SettingType<String> oneOf(String... words) {
    List<String> choices = List.of(words);
    return new SettingType<>(
        String.join(", ", choices).replaceFirst(", (\\w+)$", " or $1"),
        text -> choices.stream().filter(text::equalsIgnoreCase).findFirst(),
        choices);
  }

  static SettingType<String> matching(String pattern, String expected) {
    Pattern compiled = Pattern.compile(pattern);
    return new SettingType<>(
        expected, text -> Optional.of(text).filter(compiled.asMatchPredicate()));
  }

  static SettingType<Integer> number(int least, int most) {
    return new SettingType<>(
        "a whole number from " + Phrases.number(least) + " to " + Phrases.number(most),
        text ->
            Optional.of(text)
                .filter(digits -> digits.matches("[0-9]{1,10}"))
                .map(Long::valueOf)
                .filter(number -> number >= least && number <= most)
                .map(Long::intValue));
  }

  static SettingType<Long> size(String least, String most) {
    long low = Sizes.parse(least).orElseThrow();
    long high = Sizes.parse(most).orElseThrow();
    return new SettingType<>(
        "a size from " + least + " to " + most,
        text -> Sizes.parse(text).filter(size -> size >= low && size <= high));
  }
}
