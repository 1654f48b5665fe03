package dev.spillway.indexer.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.api.Internal;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The one place where names become SQL. */
@Internal
public final class Identifiers {
  /** PostgreSQL silently cuts a longer name. */
  private static final int LONGEST = 63;

  private static final Pattern SIMPLE = Pattern.compile("[a-z_][a-z0-9_]*");

  private Identifiers() {}

  public static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** A table in the schema of categories. After a dot, even a keyword needs no quotes. */
  public static String categoryTable(String name) {
    return "category." + (SIMPLE.matcher(name).matches() ? name : quote(name));
  }

  /** Returns the name itself if it fits and is free, and otherwise one like it that does and is. */
  public static String fit(String wanted, Predicate<String> taken) {
    String name = shorten(wanted);
    for (String longer = wanted + "_"; taken.test(name); longer += "_") {
      name = shorten(longer);
    }
    return name;
  }

  /** Keeps the start and the end, which say most, and puts a hash of the whole between them. */
  private static String shorten(String name) {
    if (size(name) <= LONGEST) {
      return name;
    }
    String start = name;
    while (size(start) > 16) {
      start = start.substring(0, start.offsetByCodePoints(start.length(), -1));
    }
    String end = name;
    while (size(end) > LONGEST - 16 - 8) {
      end = end.substring(end.offsetByCodePoints(0, 1));
    }
    return "%s_%06x_%s".formatted(start, name.hashCode() & 0xFFFFFF, end);
  }

  private static int size(String name) {
    return name.getBytes(UTF_8).length;
  }
}
