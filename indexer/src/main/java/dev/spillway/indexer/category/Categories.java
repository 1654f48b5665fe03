package dev.spillway.indexer.category;

import dev.spillway.indexer.database.Database;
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
}
