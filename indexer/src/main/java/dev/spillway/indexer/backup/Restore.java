package dev.spillway.indexer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Migrations;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.tree.Node;
import java.io.BufferedReader;
import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.postgresql.copy.CopyIn;

/**
 * Runs what {@link Backup} wrote, all or nothing, and then brings the schema up to this release's.
 */
public final class Restore {
  private final Database database;

  public Restore(Database database) {
    this.database = database;
  }

  /** Returns how many nodes there are. The database must hold nothing of a user's. */
  public long read(BufferedReader script) throws IOException {
    String first = requireNonNullElse(script.readLine(), "");
    if (!first.matches(Pattern.quote(Backup.FIRST_LINE) + "[0-9]{1,9}")) {
      throw Failure.input(
          "this is not what spillway backup writes\nIf it is compressed, unpack it first.");
    }
    Migrations.refuseNewer("backup", Integer.parseInt(first.substring(Backup.FIRST_LINE.length())));
    if (database.hasIndexer()) {
      throw Failure.conflict("an indexer is using this database\nStop it first.");
    }
    AtomicBoolean begun = new AtomicBoolean();
    database.write(
        sql -> {
          // The script can be read only once, so the transaction cannot be run again.
          if (begun.getAndSet(true)) {
            throw Failure.conflict("something else is using this database\nStop it first.");
          }
          if (sql.finds(
              "select from spillway.job union all select from spillway.schedule union all select from spillway.category union all select from spillway.node where id <> "
                  + Node.ROOT)) {
            throw Failure.conflict(
                "this database has jobs or nodes already\nRestore into a new home, or a new database.");
          }
          sql.run("drop schema spillway, category cascade");
          run(script, sql);
          return true;
        });
    Migrations.apply(database.jdbi(), database.pool());
    return database.write(
        sql -> {
          sql.run("analyze");
          return sql.number("select count(*) from spillway.node");
        });
  }

  private static void run(BufferedReader script, Sql sql) throws IOException, SQLException {
    StringBuilder statements = new StringBuilder();
    for (String line = next(script); !line.equals(Backup.LAST_LINE); line = next(script)) {
      if (line.equals(Backup.ROWS_FOLLOW)) {
        sql.run(statements.toString());
        statements.setLength(0);
        copy(script, sql.copies().copyIn(next(script)));
      } else if (!line.equals(Backup.BEGIN)) {
        statements.append(line).append('\n');
      }
    }
    sql.run(statements.toString());
  }

  private static void copy(BufferedReader script, CopyIn copy) throws IOException, SQLException {
    try {
      for (String row = next(script); !row.equals(Backup.ROWS_END); row = next(script)) {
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

  private static String next(BufferedReader script) throws IOException {
    String line = script.readLine();
    if (line == null) {
      throw Failure.input("the backup is cut off, and nothing is restored");
    }
    return line;
  }
}
