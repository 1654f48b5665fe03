package dev.spillway.indexer.query;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.ServerErrorMessage;

/** Runs SQL as it is written, and streams what it returns. */
public final class UserQuery {

  /** Hears the results of each statement. */
  public interface Listener {
    void columns(List<String> names) throws IOException;

    /**
     * Each value is null, a Boolean, a Number, a String, a {@link Json.Raw}, or a List of these.
     */
    void row(List<@Nullable Object> values) throws IOException;

    void endOfRows() throws IOException;

    /** Hears of a statement that returns no rows. */
    void changed(long rows);
  }

  private static final String NOT_IN_A_TRANSACTION = "25001";

  private final Jdbi jdbi;

  public UserQuery(Database database) {
    this.jdbi = database.jdbi();
  }

  public void run(String sql, Listener listener) throws IOException {
    try (Handle handle = jdbi.open()) {
      Connection connection = handle.getConnection();
      try {
        // The driver streams rows only inside a transaction.
        connection.setAutoCommit(false);
        // Spillway's sessions do without the role's time-outs, but those are meant for just such
        // SQL.
        handle.execute("set local statement_timeout to default; set local lock_timeout to default");
        execute(connection, sql, listener);
        connection.commit();
      } catch (SQLException e) {
        connection.rollback();
        if (!NOT_IN_A_TRANSACTION.equals(e.getSQLState())) {
          throw e;
        }
        connection.setAutoCommit(true);
        execute(connection, sql, listener);
      } finally {
        connection.setAutoCommit(true);
      }
    } catch (SQLException e) {
      throw Failure.input(
          "PostgreSQL says: "
              + SqlErrors.message(e)
              + SqlErrors.server(e)
                  .map(ServerErrorMessage::getHint)
                  .map(hint -> "\n" + hint)
                  .orElse(""));
    }
  }

  private static void execute(Connection connection, String sql, Listener listener)
      throws SQLException, IOException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.setFetchSize(1000);
      for (boolean hasRows = statement.execute(sql);
          hasRows || statement.getLargeUpdateCount() >= 0;
          hasRows = statement.getMoreResults()) {
        if (hasRows) {
          stream(statement.getResultSet(), listener);
        } else {
          listener.changed(statement.getLargeUpdateCount());
        }
      }
    }
  }

  private static void stream(ResultSet rows, Listener listener) throws SQLException, IOException {
    List<String> names = new ArrayList<>();
    List<String> types = new ArrayList<>();
    for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
      names.add(rows.getMetaData().getColumnLabel(column));
      types.add(rows.getMetaData().getColumnTypeName(column));
    }
    listener.columns(names);
    while (rows.next()) {
      List<@Nullable Object> values = new ArrayList<>();
      for (int column = 1; column <= types.size(); column++) {
        values.add(value(rows, column, types.get(column - 1)));
      }
      listener.row(values);
    }
    listener.endOfRows();
  }

  private static @Nullable Object value(ResultSet rows, int column, String type)
      throws SQLException {
    String text = rows.getString(column);
    if (text == null) {
      return null;
    } else if (type.startsWith("_")) {
      return list(rows.getArray(column));
    }
    return switch (type) {
      case "bool" -> rows.getBoolean(column);
      case "int2", "int4", "int8", "serial", "bigserial", "smallserial", "oid", "numeric" ->
          text.matches("-?[0-9].*") ? new BigDecimal(text) : text;
      case "float4", "float8" -> Double.valueOf(text);
      case "json", "jsonb" -> new Json.Raw(text);
      case "timestamptz" ->
          text.contains("infinity")
              ? text
              : rows.getObject(column, OffsetDateTime.class).toInstant().toString();
      case "timestamp" -> text.replaceFirst(" ", "T");
      default -> text;
    };
  }

  private static List<@Nullable Object> list(Array array) throws SQLException {
    List<@Nullable Object> items = new ArrayList<>();
    try (ResultSet rows = array.getResultSet()) {
      String type = rows.getMetaData().getColumnTypeName(2);
      while (rows.next()) {
        items.add(value(rows, 2, type));
      }
    }
    return items;
  }
}
