package dev.spillway.indexer.category;

import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.database.Database;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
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
    return jdbi.withHandle(handle -> new RegionMap(handle).all());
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
                    .ifPresent(found -> tables.put(found.sqlTable(), records)));
    return tables;
  }

  /** The types of one category. */
  public Optional<CategoryTypes> types(String name) {
    return find(name).map(Category::types);
  }

  /** The types of all categories, by name. */
  public Map<String, CategoryTypes> types() {
    return all().stream().collect(Collectors.toMap(Category::name, Category::types));
  }
}
