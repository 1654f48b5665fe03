package dev.spillway.indexer.category;

import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Findings;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Jdbi;

/** Looks categories up, outside any transaction. */
public final class Categories {
  private final Jdbi jdbi;

  public Categories(Database database) {
    this.jdbi = database.jdbi();
  }

  public Optional<Category> find(String name) {
    return jdbi.withHandle(handle -> new RegionMap(handle).find(name));
  }

  /** Finds a category that a user has named. */
  public Category require(String name) {
    return jdbi.withHandle(handle -> new RegionMap(handle).require(name));
  }

  /** The region map. */
  public List<Category> all() {
    return jdbi.withHandle(
        handle -> {
          RegionMap map = new RegionMap(handle);
          return map.names().stream().flatMap(name -> map.find(name).stream()).toList();
        });
  }

  /** The tables, as SQL, that a job has put records into, and how many into each. */
  public Map<String, Long> tablesOf(Findings findings) {
    Map<String, Long> tables = new LinkedHashMap<>();
    findings
        .counts(Findings.CATEGORY)
        .forEach(
            (name, records) ->
                find(name)
                    .filter(found -> records > 0)
                    .ifPresent(
                        found -> tables.put(Identifiers.categoryTable(found.table()), records)));
    return tables;
  }

  /** The types of one category. */
  public Optional<CategoryTypes> types(String name) {
    return Optional.ofNullable(typesWhere("where catname = ?", name).get(name));
  }

  /** The types of all categories, by name. */
  public Map<String, CategoryTypes> types() {
    return typesWhere("");
  }

  private Map<String, CategoryTypes> typesWhere(String where, Object... values) {
    Map<String, CategoryTypes> all = new HashMap<>();
    jdbi.useHandle(
        handle ->
            handle
                .select(
                    "select catname, coalesce(setname, ''), attrname, type from spillway.catregionmap "
                        + where
                        + " order by catid, attrid",
                    values)
                .reduceResultSet(
                    all,
                    (found, row, context) -> {
                      found
                          .computeIfAbsent(
                              row.getString(1), name -> new CategoryTypes(new LinkedHashMap<>()))
                          .types()
                          .put(
                              List.of(row.getString(2), row.getString(3)),
                              AttributeType.ofLabel(row.getString(4)).orElseThrow());
                      return found;
                    }));
    return all;
  }
}
