package dev.spillway.common.failure;

import dev.spillway.common.api.Internal;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the word that someone meant to type. */
@Internal
public final class Suggestion {
  private Suggestion() {}

  /** Returns the nearest choice, if it is near enough to be a slip. */
  public static Optional<String> nearest(String typed, Collection<String> choices) {
    int allowed = Math.min(3, Math.max(1, typed.length() / 3));
    return choices.stream()
        .filter(choice -> distance(typed, choice) <= allowed)
        .min(Comparator.comparingInt(choice -> distance(typed, choice)));
  }

  /** Returns a sentence that offers the nearest choice, or else lists them all. */
  public static String offer(String typed, Collection<String> choices) {
    return nearest(typed, choices)
        .map(choice -> "Did you mean \"" + choice + "\"?")
        .orElseGet(() -> "The choices are: " + String.join(", ", choices) + ".");
  }

  /** Counts the letters to add, drop, change or swap, ignoring case. */
  public static int distance(String first, String second) {
    String a = first.toLowerCase(Locale.ROOT);
    String b = second.toLowerCase(Locale.ROOT);
    int[] beforeLast = new int[b.length() + 1];
    int[] last = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int[] row = new int[b.length() + 1];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int change = last[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(change, Math.min(last[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
        }
      }
      beforeLast = last;
      last = row;
    }
    return last[b.length()];
  }
}
