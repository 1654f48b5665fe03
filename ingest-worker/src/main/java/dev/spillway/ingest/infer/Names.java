package dev.spillway.ingest.infer;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes names for categories and attributes from those of elements. */
public final class Names {
  private static final Pattern WORD_BREAK =
      Pattern.compile(
          "(?<=[\\p{Ll}\\p{N}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}{2})|[^\\p{L}\\p{N}\\p{M}]+");
  private static final int LONGEST = 200;

  private Names() {}

  /** As in {@code MedlineCitation/PMID/@Version} to {@code medline_citation_pmid_version}. */
  public static String snakeCase(String path) {
    String name =
        WORD_BREAK
            .splitAsStream(path)
            .filter(word -> !word.isEmpty())
            .collect(joining("_"))
            .toLowerCase(Locale.ROOT);
    if (name.codePointCount(0, name.length()) > LONGEST) {
      return name.substring(name.offsetByCodePoints(name.length(), -LONGEST));
    }
    return name.isEmpty() ? "value" : name;
  }

  /**
   * Names each path. Where several would share a name, the shortest path keeps it, an element
   * before an attribute, and the others get a number; the order in the source plays no part.
   *
   * @param isFree says whether a path may have a name
   */
  static Map<String, String> distinct(
      Collection<String> paths, BiPredicate<String, String> isFree) {
    List<String> ranked =
        paths.stream()
            .sorted(
                Comparator.comparingLong(
                        (String path) -> path.chars().filter(c -> c == '/').count())
                    .thenComparing(path -> path.contains("@"))
                    .thenComparing(Comparator.<String>reverseOrder()))
            .toList();
    Set<String> plain = paths.stream().map(Names::snakeCase).collect(Collectors.toSet());
    Set<String> given = new HashSet<>();
    Map<String, String> names = new HashMap<>();
    for (String path : ranked) {
      String base = snakeCase(path);
      String name = base;
      for (int number = 2;
          given.contains(name)
              || !isFree.test(path, name)
              || (!name.equals(base) && plain.contains(name));
          number++) {
        name = base + "_" + number;
      }
      given.add(name);
      names.put(path, name);
    }
    return names;
  }
}
