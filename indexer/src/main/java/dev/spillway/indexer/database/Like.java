package dev.spillway.indexer.database;

import dev.spillway.common.failure.Failure;
import java.util.Locale;

/** A pattern in SQL's LIKE syntax, which only ever reaches the database as a bound value. */
public record Like(String pattern) {
  public Like {
    int backslashes = 0;
    while (backslashes < pattern.length()
        && pattern.charAt(pattern.length() - 1 - backslashes) == '\\') {
      backslashes++;
    }
    if (backslashes % 2 == 1) {
      throw Failure.usage(
          "the pattern ends in a backslash, which makes the next character literal\nWrite two for a backslash itself.");
    } else if (pattern.indexOf('\0') >= 0) {
      throw Failure.usage("the pattern has a NUL character, which no stored text has");
    }
  }

  /** Whether it could match a text that is made of these characters, in either case. */
  public boolean couldMatch(String alphabet) {
    return pattern
        .toLowerCase(Locale.ROOT)
        .chars()
        .allMatch(c -> ("%_\\" + alphabet).indexOf(c) >= 0);
  }
}
