package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Tells PostgreSQL's planner what a large job has written. */
final class Statistics {
  private Statistics() {}

  /**
   * Analyzes the nodes and some categories from a tenth of the usual sample, which takes a seventh
   * of the time. Naming the columns leaves the tables due for autovacuum's own, full analysis.
   */
  static void refresh(Sql sql, Set<String> categories) throws SQLException {
    Map<String, Set<String>> columns = new TreeMap<>();
    for (String name : categories) {
      Optional<Category> category = new RegionMap(sql.handle()).find(name);
      category.ifPresent(found -> columns.put(found.table(), new TreeSet<>()));
      for (Region region : category.map(Category::regions).orElse(List.of())) {
        columns
            .computeIfAbsent(region.table(), table -> new TreeSet<>())
            .add(region.isSet() ? "position" : region.column());
      }
    }
    StringBuilder tables =
        new StringBuilder(
            "spillway.node (id, parent_id, job_order, subtype, collection, key, origin, parent_key, name)");
    columns.forEach(
        (table, names) ->
            tables
                .append(", ")
                .append(Identifiers.categoryTable(table))
                .append(" (node_id")
                .append(
                    names.stream()
                        .map(column -> ", " + Identifiers.quote(column))
                        .collect(joining()))
                .append(')'));
    sql.handle()
        .useTransaction(
            handle ->
                sql.run(
                    "set local default_statistics_target = 10; analyze (skip_locked) " + tables));
  }
}
