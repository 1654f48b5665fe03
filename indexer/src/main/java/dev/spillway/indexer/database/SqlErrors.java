package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** The one place that decides what a database error means. */
@Internal
public final class SqlErrors {
  /** What to do about an error. */
  public enum Meaning {
    /** Another writer was in the way: try again. */
    CONFLICT,
    /** The database is away, or cannot take writes just now: wait, and try again. */
    OUTAGE,
    /** PostgreSQL refuses the data of some row. */
    REFUSED_ROW,
    /** Trying again would not help. */
    OTHER
  }

  private static final Set<String> OWN_KEYS = Set.of("node_by_key", "node_by_origin");

  private SqlErrors() {}

  public static Meaning meaning(Throwable thrown) {
    if (causes(thrown)
        .anyMatch(
            cause ->
                cause instanceof SQLTransientConnectionException
                    || (cause instanceof SQLException sql
                        && "Connection is closed".equals(sql.getMessage())))) {
      return Meaning.OUTAGE;
    }
    String state = state(thrown);
    // An administrator may cancel a statement, which then only has to be made again.
    if (state.matches("40...|55P03|57014")
        || (state.equals("23505")
            && server(thrown)
                .map(ServerErrorMessage::getConstraint)
                .filter(OWN_KEYS::contains)
                .isPresent())) {
      return Meaning.CONFLICT;
    } else if (state.matches("08...|57P0.|53[13]00|25P03|25006")) {
      return Meaning.OUTAGE;
    }
    return state.matches("2[23]...|5400[01]|P0001") ? Meaning.REFUSED_ROW : Meaning.OTHER;
  }

  /** An error of the driver's COPY or of a callback, as Jdbi gives those of its statements. */
  public static JdbiException unchecked(SQLException e) {
    return new UnableToExecuteStatementException(e, null);
  }

  /** Whether the same statement may well succeed a little later. */
  public static boolean passes(Throwable thrown) {
    Meaning meaning = meaning(thrown);
    return meaning == Meaning.OUTAGE || meaning == Meaning.CONFLICT;
  }

  /** A delete goes through all categories, one of which may have been dropped meanwhile. */
  public static boolean isNoSuchTable(Throwable thrown) {
    return state(thrown).equals("42P01");
  }

  public static boolean isDeadlock(Throwable thrown) {
    return state(thrown).equals("40P01");
  }

  static boolean isLockTimeout(Throwable thrown) {
    return state(thrown).equals("55P03");
  }

  /** The SQLSTATE, or the empty string if the database had no part in it. */
  public static String state(Throwable thrown) {
    return causes(thrown)
        .filter(SQLException.class::isInstance)
        .map(cause -> ((SQLException) cause).getSQLState())
        .filter(Objects::nonNull)
        .findFirst()
        .orElse("");
  }

  /**
   * What PostgreSQL or its driver said, on one line and without the rows that it may have quoted.
   */
  public static String message(Throwable thrown) {
    return Phrases.oneLine(
        server(thrown)
            // Of a full lock table, only the hint names the setting.
            .map(
                said ->
                    said.getMessage()
                        + ("53200".equals(said.getSQLState()) && said.getHint() != null
                            ? ". " + said.getHint()
                            : ""))
            .orElseGet(
                () ->
                    Failure.reason(
                        causes(thrown)
                            .filter(SQLException.class::isInstance)
                            .reduce((outer, inner) -> inner)
                            .orElse(thrown))));
  }

  /** Says why a change of one node was refused. */
  public static String refusal(Throwable thrown) {
    return "PostgreSQL refused this: " + message(thrown);
  }

  /** The server's own account of an error. */
  public static Optional<ServerErrorMessage> server(Throwable thrown) {
    return causes(thrown)
        .filter(PSQLException.class::isInstance)
        .map(cause -> ((PSQLException) cause).getServerErrorMessage())
        .filter(Objects::nonNull)
        .findFirst();
  }

  private static Stream<Throwable> causes(Throwable thrown) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable cause = thrown; cause != null && causes.size() < 20; cause = cause.getCause()) {
      causes.add(cause);
    }
    return causes.stream();
  }

  /** The message, and any detail, which names such things as a view that is in the way. */
  public static String withDetail(JdbiException error) {
    return message(error)
        + server(error)
            .map(ServerErrorMessage::getDetail)
            .map(text -> " (" + Phrases.oneLine(text) + ")")
            .orElse("");
  }
}
