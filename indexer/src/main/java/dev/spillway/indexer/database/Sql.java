package dev.spillway.indexer.database;

import static java.util.stream.Collectors.joining;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/**
 * Runs SQL that has users' names in it. Jdbi would take a colon or a question mark in a quoted name
 * for a parameter, so these statements go straight to the driver, and have no parameters.
 */
public final class Sql {
  private final Handle handle;

  public Sql(Handle handle) {
    this.handle = handle;
  }

  /** For statements with parameters and fixed text. */
  public Handle handle() {
    return handle;
  }

  public void run(String sql) throws SQLException {
    try (Statement statement = statement()) {
      statement.execute(sql);
    }
  }

  /** Runs a statement that returns node ids, and adds them to a collection. */
  public void collectIds(String sql, Collection<Long> ids) throws SQLException {
    try (Statement statement = statement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        ids.add(rows.getLong(1));
      }
    }
  }

  public CopyIn copyIn(String table, List<String> columns) throws SQLException {
    return handle
        .getConnection()
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn(
            "copy " + table + " (" + String.join(", ", columns) + ") from stdin (format binary)");
  }

  /** Node ids as an array literal. */
  public static String array(Collection<Long> ids) {
    return ids.stream().map(String::valueOf).collect(joining(",", "'{", "}'::bigint[]"));
  }

  private Statement statement() throws SQLException {
    Statement statement = handle.getConnection().createStatement();
    statement.setEscapeProcessing(false);
    return statement;
  }
}
