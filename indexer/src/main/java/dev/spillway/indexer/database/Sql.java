package dev.spillway.indexer.database;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;

/**
 * Runs SQL that has users' names in it. Jdbi would take a colon or a question mark in a quoted name
 * for a parameter, so these statements go straight to the driver.
 */
@Internal
public final class Sql {
  /** Makes a value of a row. */
  @FunctionalInterface
  public interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** Is shown rows. */
  @FunctionalInterface
  public interface RowVisitor {
    void visit(ResultSet row) throws SQLException, IOException;
  }

  /** Some statements. */
  @FunctionalInterface
  public interface Step {
    void run() throws SQLException;
  }

  /** Is shown some ids. */
  @FunctionalInterface
  public interface IdsVisitor {
    void visit(List<Long> ids) throws SQLException;
  }

  private static final String BY_INDEX =
      "set local enable_seqscan = off; set local enable_hashjoin = off; set local enable_mergejoin = off; set local jit = off";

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

  /**
   * Keeps the planner to the indexes for the rest of the transaction. It is for statements that
   * look up a few rows in tables which grow faster than their statistics.
   */
  public void useIndexes() throws SQLException {
    run(BY_INDEX);
  }

  /**
   * Ends a savepoint, and fails now if a constraint of the user's that is deferred would fail the
   * commit.
   */
  public void checkAndRelease(String savepoint) throws SQLException {
    run(
        "savepoint checking; set constraints all immediate; rollback to checking; release "
            + savepoint);
  }

  /** Runs a step, or undoes it and returns the error if PostgreSQL refuses the data of some row. */
  public Optional<SQLException> unlessRefused(Step step) throws SQLException {
    run("savepoint trying");
    try {
      step.run();
      checkAndRelease("trying");
      return Optional.empty();
    } catch (SQLException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.REFUSED_ROW) {
        throw e;
      }
      run("rollback to trying; release trying");
      return Optional.of(e);
    }
  }

  /** Returns the warnings that the server has given, without its notices. */
  public List<String> runForWarnings(String sql) throws SQLException {
    try (Statement statement = statement()) {
      statement.execute(sql);
      List<String> warnings = new ArrayList<>();
      for (SQLWarning said = statement.getWarnings(); said != null; said = said.getNextWarning()) {
        if ("01000".equals(said.getSQLState())) {
          warnings.add(Failure.reason(said));
        }
      }
      return warnings;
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

  /** Returns how many rows the statement changed. */
  public long update(String sql, @Nullable Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      return statement.executeLargeUpdate();
    }
  }

  public <T> List<T> list(String sql, RowReader<T> reader, @Nullable Object... values)
      throws SQLException {
    List<T> found = new ArrayList<>();
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        found.add(reader.read(rows));
      }
    }
    return found;
  }

  public <T> Optional<T> first(String sql, RowReader<T> reader, @Nullable Object... values)
      throws SQLException {
    return list(sql, reader, values).stream().findFirst();
  }

  /** The first column of the first row; 0 for none, or null. */
  public long number(String sql, @Nullable Object... values) throws SQLException {
    return first(sql, row -> row.getLong(1), values).orElse(0L);
  }

  /** Whether a query finds a row. */
  public boolean finds(String sql, @Nullable Object... values) throws SQLException {
    return number("select exists (" + sql + ")::integer", values) == 1;
  }

  /** Streams rows, some at a time, which the driver does only inside a transaction. */
  public void forEach(String sql, int atOnce, RowVisitor visitor, @Nullable Object... values)
      throws SQLException, IOException {
    try (PreparedStatement statement = prepare(sql, values)) {
      statement.setFetchSize(atOnce);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          visitor.visit(rows);
        }
      }
    }
  }

  /** Streams the ids that a query finds, so many at a time. Statements may run in between. */
  public void inBatches(String sql, int atOnce, IdsVisitor visitor, @Nullable Object... values)
      throws SQLException {
    List<Long> ids = new ArrayList<>();
    try (PreparedStatement statement = prepare(sql, values)) {
      statement.setFetchSize(atOnce);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          ids.add(rows.getLong(1));
          if (ids.size() == atOnce) {
            visitor.visit(List.copyOf(ids));
            ids.clear();
          }
        }
      }
    }
    if (!ids.isEmpty()) {
      visitor.visit(ids);
    }
  }

  /** When the transaction began, by the database's clock. */
  public Instant now() throws SQLException {
    return first("select now()", row -> row.getObject(1, OffsetDateTime.class))
        .orElseThrow()
        .toInstant();
  }

  public static @Nullable Instant instant(ResultSet row, String column) throws SQLException {
    OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
    return time == null ? null : time.toInstant();
  }

  public CopyIn copyIn(String table, List<String> columns) throws SQLException {
    return copies()
        .copyIn(
            "copy " + table + " (" + String.join(", ", columns) + ") from stdin (format binary)");
  }

  public CopyManager copies() throws SQLException {
    return handle.getConnection().unwrap(PGConnection.class).getCopyAPI();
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

  private PreparedStatement prepare(String sql, @Nullable Object... values) throws SQLException {
    PreparedStatement statement = handle.getConnection().prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof String[] texts) {
        statement.setArray(i + 1, handle.getConnection().createArrayOf("text", texts));
      } else {
        statement.setObject(
            i + 1, values[i] instanceof Instant time ? time.atOffset(ZoneOffset.UTC) : values[i]);
      }
    }
    return statement;
  }
}
