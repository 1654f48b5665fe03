package dev.spillway.indexer.change;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.api.Internal;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.StandIns;
import dev.spillway.indexer.database.Database;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Says in words how the tables differ between two states of the region map. */
@Internal
public final class Alterations {
  private final Database database;
  private final Map<String, Map<String, String>> before;

  /** Takes the first state now. */
  public Alterations(Database database) {
    this.database = database;
    this.before = tables();
  }

  /** As in "add the column shop.product.colour (text)", for each difference since then. */
  public List<String> since() {
    List<String> said = new ArrayList<>();
    Map<String, Map<String, String>> now = tables();
    now.forEach(
        (table, columns) -> {
          Map<String, String> old = before.get(table);
          if (old == null) {
            said.add(
                "make the table "
                    + table
                    + (columns.isEmpty()
                        ? ""
                        : ", with "
                            + columns.entrySet().stream()
                                .map(column -> column.getKey() + " (" + column.getValue() + ")")
                                .collect(joining(", "))));
            return;
          }
          columns.forEach(
              (column, type) -> {
                if (!old.containsKey(column)) {
                  said.add("add the column " + table + "." + column + " (" + type + ")");
                } else if (!type.equals(old.get(column))) {
                  said.add(
                      "widen the column "
                          + table
                          + "."
                          + column
                          + " from "
                          + old.get(column)
                          + " to "
                          + type);
                }
              });
          old.keySet().stream()
              .filter(column -> !columns.containsKey(column))
              .forEach(
                  column ->
                      said.add(
                          "move the values of "
                              + table
                              + "."
                              + column
                              + " to a new table, and drop that column"));
        });
    before.keySet().stream()
        .filter(table -> !now.containsKey(table))
        .forEach(
            table -> said.add("move the rows of " + table + " to a new table, and drop that one"));
    return said;
  }

  /** The type of each column of each table. */
  private Map<String, Map<String, String>> tables() {
    Map<String, Map<String, String>> tables = new LinkedHashMap<>();
    for (Category category : database.read(handle -> new RegionMap(handle).all())) {
      tables.put(StandIns.shown(category.schema(), category.table()), new LinkedHashMap<>());
      for (Region region : category.regions()) {
        Map<String, String> columns =
            tables.computeIfAbsent(
                StandIns.shown(region.schema(), region.table()), table -> new LinkedHashMap<>());
        if (!region.isSet()) {
          columns.put(region.column(), region.type().sql());
        }
      }
    }
    return tables;
  }
}
