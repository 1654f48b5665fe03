package dev.spillway.indexer.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import java.util.Locale;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;

/** A pool of connections to a database whose schema is this release's. */
public final class Database implements AutoCloseable {
  /** What a process does, as its sessions show it to others. */
  public enum Client {
    COMMAND,
    LOAD,
    INDEXER;

    public String label() {
      return "spillway " + name().toLowerCase(Locale.ROOT);
    }
  }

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
  public static Database open(String url, String password, int connections, Client client) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setPassword(password.isEmpty() ? null : password);
    config.setMaximumPoolSize(connections);
    config.setMinimumIdle(0);
    config.setConnectionTimeout(5000);
    config.setConnectionInitSql(
        "set timezone = 'UTC'; set temp_buffers = '32MB'; set application_name = '"
            + client.label()
            + "'");
    config.addDataSourceProperty("tcpKeepAlive", "true");
    HikariDataSource pool;
    try {
      pool = new HikariDataSource(config);
    } catch (HikariPool.PoolInitializationException e) {
      throw failure("cannot connect to PostgreSQL", e);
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
      throw e instanceof Failure ? e : failure("cannot set up the database", e);
    }
  }

  /** Whether a standing indexer is connected. */
  @Internal
  public boolean hasIndexer() {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select exists (select from pg_stat_activity where datname = current_database() and application_name = ?)",
                    Client.INDEXER.label())
                .mapTo(Boolean.class)
                .one());
  }

  /** Runs one transaction, again if another writer was in its way. */
  @Internal
  public <T> T write(Work<T> work) {
    return Transactions.run(jdbi, "", work);
  }

  /** Runs one transaction that only reads. */
  @Internal
  public <T> T read(Work<T> work) {
    return Transactions.run(jdbi, Transactions.READING, work);
  }

  /** For a library that has SQL of its own. */
  @Internal
  public DataSource pool() {
    return pool;
  }

  @Internal
  public Jdbi jdbi() {
    return jdbi;
  }

  @Override
  public void close() {
    pool.close();
  }

  private static Failure failure(String what, RuntimeException e) {
    String message = what + ": " + SqlErrors.message(e);
    return SqlErrors.passes(e) ? Failure.away(message) : Failure.outside(message);
  }
}
