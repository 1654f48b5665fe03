package dev.spillway.engine.schedule;

import dev.spillway.common.failure.Phrases;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The five fields of cron, in their order, and the values that a text names in each. The parser in
 * db-scheduler is not used, since it refuses much that crontabs hold, such as SUN-THU.
 */
enum CronField {
  MINUTE(0, 59, 60, ""),
  HOUR(0, 23, 24, ""),
  DAY(1, 31, 31, ""),
  MONTH(
      1,
      12,
      12,
      "january february march april may june july august september october november december"),
  /** Both 0 and 7 are Sunday, which comes out as 0. */
  WEEKDAY(0, 7, 7, "sunday monday tuesday wednesday thursday friday saturday");

  private static final Pattern PART =
      Pattern.compile("(?:[*?]|(?<from>\\w+)(?:-(?<to>\\w+))?)(?:/(?<step>[0-9]{1,9}))?");

  private final int first;
  private final int last;
  private final int cycle;
  private final String names;

  CronField(int first, int last, int cycle, String names) {
    this.first = first;
    this.last = last;
    this.cycle = cycle;
    this.names = names;
  }

  /** Whether a text leaves its field open, which is more than naming all its values. */
  static boolean isOpen(String text) {
    return text.matches("[*?](/0*1)?");
  }

  /**
   * Reads a list of values, ranges and steps. A range may go on past the field's end.
   *
   * @throws IllegalArgumentException with what is wrong
   */
  BitSet read(String text) {
    BitSet values = new BitSet();
    for (String each : text.split(",", -1)) {
      Matcher part = PART.matcher(each);
      if (!part.matches()) {
        throw noValue(each);
      }
      boolean stepped = part.group("step") != null;
      int step = stepped ? step(part.group("step")) : 1;
      int from = part.group("from") == null ? first : value(part.group("from"));
      int to =
          part.group("to") != null
              ? value(part.group("to"))
              : stepped || part.group("from") == null ? last : from;
      for (int value = from; value <= (to < from ? to + cycle : to); value += step) {
        values.set(first + (value - first) % cycle);
      }
    }
    return values;
  }

  /** Steps start anew in each cycle, so a longer one would not do what it says. */
  private int step(String digits) {
    int step = Integer.parseInt(digits);
    if (step < 1 || step > cycle) {
      throw new IllegalArgumentException(
          "has a step of " + step + " for the " + word() + ", which takes steps of 1 to " + cycle);
    }
    return step;
  }

  private int value(String text) {
    if (text.matches("[0-9]{1,9}")) {
      int number = Integer.parseInt(text);
      if (number >= first && number <= last) {
        return number;
      }
    }
    List<String> all = List.of(names.split(" ", -1));
    for (String name : all) {
      if (text.length() >= 3 && name.startsWith(text.toLowerCase(Locale.ROOT))) {
        return first + all.indexOf(name);
      }
    }
    throw noValue(text);
  }

  private IllegalArgumentException noValue(String text) {
    return new IllegalArgumentException(
        "has "
            + Phrases.quote(text)
            + " for the "
            + word()
            + ", which is "
            + first
            + " to "
            + last);
  }

  private String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
