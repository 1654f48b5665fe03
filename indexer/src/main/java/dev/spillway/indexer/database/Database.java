package dev.spillway.indexer.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Jdbi;
import org.slf4j.LoggerFactory;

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

  private final Sessions sessions;
  private final Runnable closing;
  private final boolean forDryRun;
  private volatile Consumer<String> waits = LoggerFactory.getLogger(Database.class)::warn;

  private Database(
      HikariDataSource pool, Sessions sessions, ConnectionFactory connections, Runnable closing) {
    this.sessions = sessions;
    this.closing = closing;
    this.forDryRun = connections instanceof DryRunConnection;
    this.pool = pool;
    this.jdbi = JdbiSetup.on(connections);
  }

  /** Connects and migrates. The password may be empty, if the URL holds it or none is needed. */
  public static Database open(String url, String password, int connections, Client client) {
    Sessions sessions = new Sessions(url, password, client);
    HikariConfig config = new HikariConfig();
    config.setDataSource(sessions);
    config.setMaximumPoolSize(connections);
    config.setMinimumIdle(0);
    config.setConnectionTimeout(5000);
    Loop linkWatch = LinkWatch.start(sessions);
    HikariDataSource pool;
    try {
      pool = new HikariDataSource(config);
    } catch (RuntimeException e) {
      linkWatch.stop();
      throw failure("cannot connect to PostgreSQL", e);
    }
    Database database =
        new Database(
            pool,
            sessions,
            pool::getConnection,
            () -> {
              linkWatch.stop();
              pool.close();
            });
    try {
      Migrations.apply(database.jdbi, pool);
      return database;
    } catch (RuntimeException e) {
      database.close();
      throw e instanceof Failure ? e : failure("cannot set up the database", e);
    }
  }

  /** Returns a database that sees its own writes, and undoes them all when it is closed. */
  @Internal
  public Database forDryRun() {
    try {
      DryRunConnection connection = new DryRunConnection(sessions.getConnection());
      return new Database(pool, sessions, connection, connection::close);
    } catch (SQLException e) {
      throw failure("cannot connect to PostgreSQL", SqlErrors.unchecked(e));
    }
  }

  @Internal
  public boolean isForDryRun() {
    return forDryRun;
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
    return Transactions.run(this, "", work);
  }

  /** Runs one transaction that only reads. */
  @Internal
  public <T> T read(Work<T> work) {
    return Transactions.run(this, Transactions.READING, work);
  }

  /** Has someone other than the log told whom this process is waiting for. */
  @Internal
  public void tellWaitsTo(Consumer<String> listener) {
    waits = listener;
  }

  /** Says whom this process is waiting for. */
  @Internal
  public void tellWait(String text) {
    waits.accept(text);
  }

  /** The server's processes for the connections that this pool has open. */
  @Internal
  public List<Integer> sessionIds() {
    return sessions.links().stream().map(link -> link.pid).toList();
  }

  int idleConnections() {
    return pool.getHikariPoolMXBean().getIdleConnections();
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
    closing.run();
  }

  private static Failure failure(String what, RuntimeException e) {
    String message = what + ": " + SqlErrors.message(e);
    return SqlErrors.passes(e) ? Failure.away(message) : Failure.outside(message);
  }
}
