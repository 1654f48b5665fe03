package dev.spillway.ingest.convert;

import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.parse.Tape;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/**
 * The paths in a split's first records, from which one is suggested for a path that finds nothing.
 */
final class SeenPaths {
  private static final int RECORDS = 20;
  private static final int MOST_PATHS = 1000;

  private final Set<String> paths = new LinkedHashSet<>();
  private int records;

  void add(Tape tape) {
    if (records == RECORDS) {
      return;
    }
    records++;
    String[] above = new String[Math.min(tape.element(0).after(), 10 * MOST_PATHS)];
    for (int number = 0; number < above.length && paths.size() < MOST_PATHS; number++) {
      Tape.Element element = tape.element(number);
      String path = number == 0 ? "" : above[element.parent()] + element.label().text();
      above[number] = number == 0 ? "" : path + "/";
      if (number > 0) {
        paths.add(path);
      }
      for (int attribute = element.firstAttribute();
          attribute < element.afterAttributes();
          attribute++) {
        paths.add(above[number] + "@" + tape.attribute(attribute).qName());
      }
    }
  }

  /** A path that is a slip away, or else one that ends in the same name. */
  Optional<String> nearest(String wanted) {
    return Suggestion.nearest(wanted, paths)
        .or(
            () ->
                paths.stream()
                    .filter(path -> lastName(path).equalsIgnoreCase(lastName(wanted)))
                    .findFirst())
        .filter(path -> !path.equals(wanted));
  }

  private static String lastName(String path) {
    return path.replaceFirst(".*[/@:]", "");
  }
}
