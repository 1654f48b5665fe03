package dev.spillway.loadtests.generate;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Seeded choices, and words of which some are not ASCII and a few need escaping. */
final class Vocabulary {
  private static final List<String> SYLLABLES =
      List.of(
          "ba", "do", "fe", "gi", "ho", "ju", "ke", "la", "mo", "nu", "pi", "ra", "sol", "te", "um",
          "vi", "wan", "yor", "çe", "ül");

  private final Random random;
  private final List<String> words = new ArrayList<>(List.of("Q&A", "<1kg"));

  Vocabulary(long seed) {
    this.random = new Random(seed);
    while (words.size() < 20_000) {
      words.add(Stream.generate(() -> pick(SYLLABLES)).limit(between(1, 5)).collect(joining()));
    }
  }

  static String escaped(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }

  /** A number with zeros before it, up to so many digits. */
  static String padded(int number, int digits) {
    String written = Integer.toString(number);
    return "0".repeat(Math.max(0, digits - written.length())) + written;
  }

  /** From the first number up to, but not including, the second. */
  int between(int least, int bound) {
    return random.nextInt(least, bound);
  }

  String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** One of a few hundred words. */
  String commonWord() {
    return pick(words.subList(0, 500));
  }

  String text(int count) {
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < count; i++) {
      text.add(pick(words));
    }
    return text.toString();
  }

  BigDecimal price() {
    return BigDecimal.valueOf(between(1, 100_000), 2);
  }

  LocalDate date() {
    return LocalDate.of(2000, 1, 1).plusDays(between(0, 9800));
  }
}
