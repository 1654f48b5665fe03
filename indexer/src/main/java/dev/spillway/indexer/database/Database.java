package dev.spillway.indexer.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.spillway.common.failure.Failure;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;

/** A pool of connections to a database whose schema is this release's. */
public final class Database implements AutoCloseable {
  private final HikariDataSource pool;
  private final Jdbi jdbi;

  private Database(HikariDataSource pool) {
    this.pool = pool;
    this.jdbi = Jdbi.create(pool);
    // By default Jdbi puts the bound values, which are users' data, into its messages.
    jdbi.getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
  }

  /** Connects and migrates. The password may be empty, if the URL holds it or none is needed. */
  public static Database open(String url, String password, int connections) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setPassword(password.isEmpty() ? null : password);
    config.setMaximumPoolSize(connections);
    config.setMinimumIdle(0);
    config.setConnectionTimeout(5000);
    config.setConnectionInitSql("set timezone = 'UTC'");
    config.addDataSourceProperty("ApplicationName", "spillway");
    HikariDataSource pool;
    try {
      pool = new HikariDataSource(config);
    } catch (HikariPool.PoolInitializationException e) {
      throw Failure.outside("cannot connect to PostgreSQL: " + SqlErrors.message(e));
    } catch (RuntimeException e) {
      // The message would show the URL, and with it any password.
      throw Failure.usage("database.url is not a URL that the PostgreSQL driver accepts");
    }
    Database database = new Database(pool);
    try {
      Migrations.apply(database.jdbi, pool);
      return database;
    } catch (RuntimeException e) {
      pool.close();
      throw e instanceof Failure
          ? e
          : Failure.outside("cannot set up the database: " + SqlErrors.message(e));
    }
  }

  public Jdbi jdbi() {
    return jdbi;
  }

  @Override
  public void close() {
    pool.close();
  }
}
