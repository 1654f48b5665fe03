package dev.spillway.indexer.database;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.postgresql.ds.PGSimpleDataSource;

/** Opens the pool's connections, and keeps their sockets for {@link LinkWatch}. */
final class Sessions extends PGSimpleDataSource {
  /**
   * Outranks what an administrator has set for the role or the database. A batch waits for locks
   * and a lease is idle for as long as they must; {@link LinkWatch} and the fence end what hangs.
   * The keep-alives let the server notice a client that has vanished.
   */
  private static final String SET_UP =
      """
      set timezone = 'UTC'; set temp_buffers = '32MB'; set xmloption = content;
      set default_transaction_isolation = 'read committed';
      set statement_timeout = 0; set lock_timeout = 0;
      set idle_in_transaction_session_timeout = 0; set idle_session_timeout = 0;
      select set_config('transaction_timeout', '0', false) where current_setting('transaction_timeout', true) is not null;
      set tcp_keepalives_idle = 30; set tcp_keepalives_interval = 10; set tcp_keepalives_count = 3;
      select pg_advisory_lock_shared(%d, %d);
      set application_name = '%s'
      """;

  private final String address;
  private final Properties properties = new Properties();
  private final Database.Client client;
  private final transient Set<Link> links = ConcurrentHashMap.newKeySet();

  Sessions(String url, String password, Database.Client client) {
    if (!new org.postgresql.Driver().acceptsURL(url)) {
      // The URL is not shown, since it may hold a password.
      throw Failure.usage("database.url is not a URL that the PostgreSQL driver accepts");
    }
    this.address = url;
    this.client = client;
    if (!password.isEmpty()) {
      properties.setProperty("password", password);
    }
    properties.setProperty("tcpKeepAlive", "true");
    // With a time-out, the driver would connect on a thread of its own, and leave it hanging.
    properties.setProperty("loginTimeout", "0");
  }

  @Override
  public Connection getConnection() throws SQLException {
    List<Link> made = new ArrayList<>();
    LinkFactory.LISTENER.set(
        link -> {
          made.add(link);
          links.add(link);
        });
    Connection connection;
    try {
      connection = connect(Map.of("socketFactory", LinkFactory.class.getName()));
    } finally {
      LinkFactory.LISTENER.remove();
    }
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          SET_UP.formatted(
              AdvisoryLock.SCHEMA_VERSION.number(), Migrations.VERSION, client.label()));
      // A pooler tells the driver a process id of its own making.
      try (ResultSet row = statement.executeQuery("select pg_backend_pid()")) {
        row.next();
        int pid = row.getInt(1);
        made.forEach(link -> link.pid = pid);
      }
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** A connection outside the pool, on which every step gives up after some time. */
  Connection impatient(Duration patience) throws SQLException {
    String seconds = String.valueOf(patience.toSeconds());
    return connect(
        Map.of(
            "connectTimeout", seconds, "socketTimeout", seconds, "assumeMinServerVersion", "15"));
  }

  /** The sockets that are open. There are none if the URL names a socket factory of its own. */
  List<Link> links() {
    links.removeIf(Link::isClosed);
    return List.copyOf(links);
  }

  private Connection connect(Map<String, String> more) throws SQLException {
    Properties all = new Properties();
    all.putAll(properties);
    all.putAll(more);
    return requireNonNull(new org.postgresql.Driver().connect(address, all));
  }
}
