package dev.spillway.indexer.feed;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A feed as it stands.
 *
 * @param tables each comes after its parent
 * @param changes the oldest first
 */
public record Feed(String name, String mapping, List<Table> tables, List<Change> changes) {
  /**
   * One of its tables.
   *
   * @param name as SQL
   * @param parent the table that it joins to; null for the document's
   * @param joins pairs of one of its columns and the parent's that is equal to it
   * @param rows is an estimate unless {@code exact}
   */
  public record Table(
      String name,
      String category,
      String role,
      String path,
      @Nullable String parent,
      Map<String, String> joins,
      int columns,
      long rows,
      boolean exact) {
    /** SQL for whether one of its rows, with some prefix, belongs to a row of the parent. */
    public String condition(String own, String parents) {
      return joins.entrySet().stream()
          .map(join -> own + column(join.getKey()) + " = " + parents + column(join.getValue()))
          .collect(joining(" and "));
    }

    /** A query to try, which joins it to its parent. */
    public String query() {
      return "select * from "
          + name
          + (parent == null ? "" : " t join " + parent + " p on " + condition("t.", "p."))
          + " limit 10";
    }

    private static String column(String name) {
      return name.matches("[a-z_][a-z0-9_]*") ? name : Identifiers.quote(name);
    }

    Map<String, @Nullable Object> toJson() {
      return Json.object(
          "table",
          name,
          "category",
          category,
          "role",
          role,
          "path",
          path,
          "parent",
          parent,
          "joins",
          joins,
          "columns",
          columns,
          "rows",
          rows,
          "exact",
          exact);
    }
  }

  /** The one with the most values. */
  public Table mainTable() {
    return Collections.max(
        tables,
        Comparator.comparing((Table table) -> table.parent() != null)
            .thenComparing(table -> table.rows() * table.columns()));
  }

  /** What one job has changed. */
  public record Change(int number, String job, Instant made, List<String> notes) {
    Map<String, @Nullable Object> toJson() {
      return Json.object("number", number, "job", job, "made", made, "notes", notes);
    }
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "name",
        name,
        "tables",
        tables.stream().map(Table::toJson).toList(),
        "changes",
        changes.stream().map(Change::toJson).toList(),
        "mapping",
        mapping);
  }
}
