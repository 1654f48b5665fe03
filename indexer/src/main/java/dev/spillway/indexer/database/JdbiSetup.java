package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.ZoneOffset;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.argument.AbstractArgumentFactory;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.StatementCustomizer;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jdbi.v3.core.statement.TemplateEngine;
import org.postgresql.PGStatement;

/** Where Jdbi's defaults do not suit users' names and values. */
@Internal
public final class JdbiSetup {
  private JdbiSetup() {}

  static Jdbi on(ConnectionFactory connections) {
    Jdbi jdbi =
        Jdbi.create(connections)
            .setTemplateEngine(TemplateEngine.NOP)
            .setSqlParser(new PostgresSqlParser())
            .registerArrayType(String.class, "text")
            // By default they become a java.sql.Timestamp, which moves the days before 1582.
            .registerArgument(
                new AbstractArgumentFactory<Instant>(Types.TIMESTAMP_WITH_TIMEZONE) {
                  @Override
                  protected Argument build(Instant time, ConfigRegistry config) {
                    return (position, statement, context) ->
                        statement.setObject(position, time.atOffset(ZoneOffset.UTC));
                  }
                })
            .addCustomizer(
                new StatementCustomizer() {
                  @Override
                  public void beforeExecution(PreparedStatement statement, StatementContext context)
                      throws SQLException {
                    if (context.getBinding().isEmpty()) {
                      planEachTime(statement);
                    }
                  }
                });
    // By default Jdbi puts the bound values, which are users' data, into its messages.
    jdbi.getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
    return jdbi;
  }

  /**
   * Keeps the server from storing a statement's plan. That of one without parameters would outlive
   * the growth of its tables, and no plan suits both ten ids and ten thousand.
   */
  static void planEachTime(PreparedStatement statement) throws SQLException {
    statement.unwrap(PGStatement.class).setPrepareThreshold(0);
  }

  /**
   * Has a query's results sent in binary, which spares long byte strings their trip through hex.
   * Its plan may then be stored, so it must suit any number of rows.
   */
  public static Query inBinary(Query query) {
    return query.addCustomizer(
        new StatementCustomizer() {
          @Override
          public void beforeExecution(PreparedStatement statement, StatementContext context)
              throws SQLException {
            statement.unwrap(PGStatement.class).setPrepareThreshold(-1);
          }
        });
  }
}
