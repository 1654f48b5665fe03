package dev.spillway.indexer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Migrations;
import dev.spillway.indexer.database.PartialRestore;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.tree.Node;
import java.io.IOException;
import java.io.Reader;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.copy.CopyIn;

/**
 * Runs what {@link Backup} wrote, all or nothing, and then brings the schema up to this release's.
 */
public final class Restore {
  private final Database database;
  private final Consumer<String> warnings;

  /** Takes who is told of each index or the like, of the user's own, that cannot be restored. */
  public Restore(Database database, Consumer<String> warnings) {
    this.database = database;
    this.warnings = warnings;
  }

  /** Returns how many nodes there are. The database must hold nothing of a user's. */
  public long read(Reader text) throws IOException {
    Script script = new Script(text);
    if (!script.firstLine().matches(Pattern.quote(Backup.FIRST_LINE) + "[0-9]{1,9}")) {
      throw Failure.input(
          "this is not what spillway backup writes\nIf it is compressed, unpack it first.");
    }
    Migrations.refuseNewer(
        "backup", Integer.parseInt(script.firstLine().substring(Backup.FIRST_LINE.length())));
    if (database.hasIndexer()) {
      throw Failure.conflict("an indexer is using this database\nStop it first.");
    }
    try (Handle handle = database.jdbi().open()) {
      try {
        handle.begin();
        run(script, handle);
        handle.commit();
      } finally {
        if (handle.isInTransaction()) {
          handle.rollback();
        }
        handle.execute("reset search_path");
        PartialRestore.release(handle);
      }
    } catch (SQLException | JdbiException e) {
      throw Failure.outside("nothing is restored: " + SqlErrors.message(e));
    }
    Migrations.apply(database.jdbi(), database.pool());
    try (Handle handle = database.jdbi().open()) {
      // Outside a transaction, it locks one table at a time.
      handle.execute("analyze");
      return handle.select("select count(*) from spillway.node").mapTo(Long.class).one();
    }
  }

  private void run(Script script, Handle handle) throws IOException, SQLException {
    if (handle
        .select(
            "select exists (select from spillway.job union all select from spillway.schedule union all select from spillway.category union all select from spillway.node where id <> "
                + Node.ROOT
                + ")")
        .mapTo(boolean.class)
        .one()) {
      throw Failure.conflict(
          "this database has jobs or nodes already\nRestore into a new home, or a new database.");
    }
    handle.execute("drop schema spillway, category cascade");
    int made = 0;
    for (Optional<String> next = script.statement(); next.isPresent(); next = script.statement()) {
      String statement = next.get();
      if (statement.startsWith("copy ")) {
        copy(script, BinaryCopy.manager(handle).copyIn(statement));
      } else if (!statement.equals("begin;")) {
        run(handle, tolerant(statement), warnings);
      }
      if (statement.startsWith("create ") && ++made % PartialRestore.TABLES_AT_ONCE == 0) {
        PartialRestore.commitSoFar(handle);
      }
    }
    PartialRestore.finish(handle);
  }

  /** A backup of format 1 has the user's indexes and checks without what they need. */
  private static String tolerant(String statement) {
    if (!statement.matches(
        "(?s)(CREATE (UNIQUE )?INDEX |alter table category\\..* add constraint ).*")) {
      return statement;
    }
    return (statement.contains("_trgm_ops")
            ? Additions.optional("create extension if not exists pg_trgm schema spillway") + ";"
            : "")
        + Additions.optional(statement.substring(0, statement.length() - 1));
  }

  private static void copy(Script script, CopyIn copy) throws IOException, SQLException {
    try {
      for (String row = script.line(); !row.equals(Backup.ROWS_END); row = script.line()) {
        byte[] bytes = (row + "\n").getBytes(UTF_8);
        copy.writeToCopy(bytes, 0, bytes.length);
      }
      copy.endCopy();
    } finally {
      if (copy.isActive()) {
        copy.cancelCopy();
      }
    }
  }

  /**
   * A script has no parameters, so it goes to the driver as it is. The server's notices are
   * dropped.
   */
  private static void run(Handle handle, String text, Consumer<String> warnings)
      throws SQLException {
    try (Statement statement = handle.getConnection().createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(text);
      for (SQLWarning said = statement.getWarnings(); said != null; said = said.getNextWarning()) {
        if ("01000".equals(said.getSQLState())) {
          warnings.accept(Failure.reason(said));
        }
      }
    }
  }
}
