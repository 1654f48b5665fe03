package dev.spillway.indexer.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** Brings a database's schema up to this release's. */
@Internal
public final class Migrations {

  private static final String FOLDER = "dev/spillway/indexer/migration";

  /** In their order. */
  private static final List<String> FILES =
      List.of("V1__nodes_categories_and_jobs.sql", "V2__stamps_for_fields_and_shared_services.sql");

  /** The number of the last migration. */
  public static final int VERSION = FILES.size();

  private static final int OLDEST_SERVER = 15;

  private Migrations() {}

  /** All migrations as one script. */
  public static String script() throws IOException {
    StringBuilder script = new StringBuilder();
    for (String file : FILES) {
      try (InputStream text =
          requireNonNull(Migrations.class.getResourceAsStream("/" + FOLDER + "/" + file))) {
        script.append(new String(text.readAllBytes(), UTF_8));
      }
    }
    return script.toString();
  }

  /** Fails if a database or a backup has a schema that this release does not know. */
  public static void refuseNewer(String what, int version) {
    if (version > VERSION) {
      throw Failure.outside(
          "The %s has schema version %d, from a newer Spillway; this one knows up to %d.%nUpgrade Spillway."
              .formatted(what, version, VERSION));
    }
  }

  public static void apply(Jdbi jdbi, DataSource source) {
    jdbi.useHandle(PartialRestore::clearAway);
    int found = jdbi.withHandle(Migrations::checkedVersion);
    refuseNewer("database", found);
    if (found > 0 && found < VERSION) {
      checkNobodyIsInTheWay(jdbi);
    }
    if (found < VERSION) {
      // Flyway takes most of a second to find that there is nothing to do, so it is only asked when
      // there is.
      Flyway.configure()
          .dataSource(source)
          .schemas("spillway")
          .locations("classpath:" + FOLDER)
          .placeholderReplacement(false)
          .failOnMissingLocations(true)
          .load()
          .migrate();
    }
  }

  /**
   * An older release would fail its jobs on the new schema. And behind a long reader, the migration
   * would shut out all others.
   */
  private static void checkNobodyIsInTheWay(Jdbi jdbi) {
    List<String> tables =
        List.of("spillway.node", "spillway.job", "spillway.job_tally", "spillway.child_count");
    try (Handle handle = jdbi.open()) {
      if (handle
          .select(
              "select exists (select from pg_stat_activity other where datname = current_database() and "
                  + TableLocks.IS_WRITER
                  + " and pid not in (select pid from pg_locks where locktype = 'advisory' and classid = ?::integer::oid and objid = ?::integer::oid and pid is not null))",
              AdvisoryLock.SCHEMA_VERSION.number(),
              VERSION)
          .mapTo(boolean.class)
          .one()) {
        throw Failure.away(
            "an older Spillway is still loading into this database, which this one must upgrade\nStop its indexers and loads first.");
      }
      handle.useTransaction(
          inside ->
              TableLocks.take(
                  handle,
                  "upgrade the database",
                  tables,
                  0,
                  "",
                  () -> handle.execute("lock table " + String.join(", ", tables))));
    } catch (TableLocks.Held held) {
      if (!held.awaitEnd(jdbi, Duration.ofSeconds(10))) {
        throw Failure.away(held.getMessage() + "\nTry again when that has ended.");
      }
    } catch (JdbiException e) {
      throw Failure.away("cannot upgrade the database: " + SqlErrors.message(e));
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
