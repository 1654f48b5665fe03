package dev.spillway.indexer.feed;

import dev.spillway.indexer.json.Json;
import java.time.Instant;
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
