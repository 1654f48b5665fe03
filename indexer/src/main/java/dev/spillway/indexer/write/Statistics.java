package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/** Tells PostgreSQL's planner what a large job has written. */
final class Statistics {
  private static final String NODES = "spillway.node";
  private static final List<String> NODE_COLUMNS =
      List.of(
          "id",
          "parent_id",
          "job_order",
          "subtype",
          "collection",
          "key",
          "origin",
          "parent_key",
          "name");

  private Statistics() {}

  /**
   * Analyzes the tables of which a job has written more than a tenth. It takes a tenth of the usual
   * sample, and so a seventh of the time; since the columns are named, autovacuum still finds those
   * tables due for its own, full analysis.
   *
   * @param categories how many records the job had of each
   */
  static void refresh(Handle handle, long records, Map<String, Long> categories) {
    analyze(handle, NODES, NODE_COLUMNS, records);
    for (Map.Entry<String, Long> written : categories.entrySet()) {
      Optional<Category> category = new RegionMap(handle).find(written.getKey());
      for (Map.Entry<String, List<String>> table :
          category.map(Statistics::columns).orElse(Map.of()).entrySet()) {
        analyze(handle, table.getKey(), table.getValue(), written.getValue());
      }
    }
  }

  private static Map<String, List<String>> columns(Category category) {
    Map<String, List<String>> columns =
        new TreeMap<>(Map.of(category.sqlTable(), new ArrayList<>(List.of("node_id"))));
    for (Region region : category.regions()) {
      columns
          .computeIfAbsent(region.sqlTable(), table -> new ArrayList<>(List.of("node_id")))
          .add(region.isSet() ? "position" : region.column());
    }
    return columns;
  }

  private static void analyze(Handle handle, String table, List<String> columns, long written) {
    if (handle
        .select(
            "select exists (select from pg_class where oid = to_regclass(?) and reltuples < 10 * ?)",
            table,
            written)
        .mapTo(Boolean.class)
        .one()) {
      String named = columns.stream().map(Identifiers::quote).collect(joining(", "));
      handle.useTransaction(
          inside ->
              handle.execute(
                  "set local default_statistics_target = 10; analyze (skip_locked) "
                      + table
                      + " ("
                      + named
                      + ")"));
    }
  }
}
