package dev.spillway.indexer.database;

import dev.spillway.common.failure.Failure;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Brings a database's schema up to this release's. */
final class Migrations {
  /** The number of the last migration. */
  private static final int VERSION = 1;

  private static final int OLDEST_SERVER = 15;

  private Migrations() {}

  static void apply(Jdbi jdbi, DataSource source) {
    int found = jdbi.withHandle(Migrations::checkedVersion);
    if (found > VERSION) {
      throw Failure.outside(
          "The database has schema version %d, from a newer Spillway; this one knows up to %d.%nUpgrade Spillway."
              .formatted(found, VERSION));
    } else if (found < VERSION) {
      // Flyway takes most of a second to find that there is nothing to do, so it is only asked when
      // there is.
      Flyway.configure()
          .dataSource(source)
          .schemas("spillway")
          .locations("classpath:dev/spillway/indexer/migration")
          .placeholderReplacement(false)
          .failOnMissingLocations(true)
          .load()
          .migrate();
    }
  }

  private static int checkedVersion(Handle handle) {
    int server =
        handle
            .select("select current_setting('server_version_num')::int / 10000")
            .mapTo(Integer.class)
            .one();
    String encoding =
        handle.select("select current_setting('server_encoding')").mapTo(String.class).one();
    if (server < OLDEST_SERVER) {
      throw Failure.outside(
          "PostgreSQL " + server + " is too old: Spillway needs " + OLDEST_SERVER + " or later.");
    } else if (!encoding.equals("UTF8") && !encoding.equals("SQL_ASCII")) {
      throw Failure.outside(
          "The database's encoding is "
              + encoding
              + ", which cannot hold all of XML.\nUse a database created with ENCODING 'UTF8'.");
    } else if (handle
        .select("select to_regclass('spillway.flyway_schema_history') is null")
        .mapTo(Boolean.class)
        .one()) {
      return 0;
    }
    return handle
        .select(
            "select coalesce(max(version::int), 0) from spillway.flyway_schema_history where success")
        .mapTo(Integer.class)
        .one();
  }
}
