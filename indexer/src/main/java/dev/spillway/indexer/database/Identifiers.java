package dev.spillway.indexer.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.api.Internal;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The one place where names become SQL. */
@Internal
public final class Identifiers {
  /** The schema of the categories whose mappings name none. */
  public static final String CATEGORIES = "category";

  /** A query for the oids of all categories' tables, in whichever schema. */
  public static final String CATEGORY_TABLES =
      "select to_regclass(format('%I.%I', schema_name, table_name))::oid from (select schema_name, table_name from spillway.category union select schema_name, table_name from spillway.catregionmap) made";

  /** PostgreSQL silently cuts a longer name. */
  private static final int LONGEST = 63;

  private static final Pattern SIMPLE = Pattern.compile("[a-z_][a-z0-9_]*");

  /** Those of PostgreSQL 15 to 18 that cannot name a schema without quotes. */
  private static final Set<String> KEYWORDS =
      Set.of(
          """
    all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column concurrently
    constraint create cross current_catalog current_date current_role current_schema current_time current_timestamp current_user default
    deferrable desc distinct do else end except false fetch for foreign freeze from full grant group having ilike in initially inner
    intersect into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull null offset on only or
    order outer overlaps placing primary references returning right select session_user similar some symmetric system_user table
    tablesample then to trailing true union unique user using variadic verbose when where window with"""
              .split("\\s"));

  private Identifiers() {}

  public static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** A name as a text in SQL. */
  public static String literal(String name) {
    return "E'" + name.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  /** A table or an index, as SQL. After a dot, even a keyword needs no quotes. */
  public static String table(String schema, String name) {
    return (KEYWORDS.contains(schema) ? quote(schema) : plainly(schema)) + "." + plainly(name);
  }

  private static String plainly(String name) {
    return SIMPLE.matcher(name).matches() ? name : quote(name);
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
