package dev.spillway.indexer.database;

import dev.spillway.common.monitor.Loop;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes the connections to a server that has vanished without closing them. A time-out on each
 * statement could not tell that from an ALTER that takes an hour, so this asks the server, on a new
 * connection, about each one that has been waiting for some seconds. The link is dead if twice in a
 * row no server answers, or it has no such session, or that session is itself waiting for its
 * client.
 */
final class LinkWatch {
  private static final Logger LOG = LoggerFactory.getLogger(LinkWatch.class);
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  private final Sessions sessions;

  /** The links that seemed dead at the last look, and since when each had been waiting. */
  private Map<Link, Long> suspects = Map.of();

  private LinkWatch(Sessions sessions) {
    this.sessions = sessions;
  }

  static Loop start(Sessions sessions) {
    return new Loop("watch on PostgreSQL", Duration.ofSeconds(4), new LinkWatch(sessions)::look)
        .start();
  }

  private void look() {
    Map<Link, Long> stuck = new HashMap<>();
    sessions
        .links()
        .forEach(link -> link.stuckFor(PATIENCE).ifPresent(since -> stuck.put(link, since)));
    if (stuck.isEmpty()) {
      suspects = Map.of();
      return;
    }
    try (Connection probe = sessions.impatient(PATIENCE)) {
      stuck.keySet().removeIf(isWorking(probe));
    } catch (SQLException e) {
      // A server that refuses one more connection is still there.
      if (SqlErrors.server(e).isPresent()) {
        stuck.clear();
      }
    }
    stuck.forEach(
        (link, since) -> {
          if (since.equals(suspects.get(link))
              && link.stuckFor(PATIENCE).equals(OptionalLong.of(since))) {
            close(link);
          }
        });
    suspects = stuck;
  }

  /**
   * A pooler that is full lets the probe in, and then keeps its query waiting, so no answer says
   * nothing.
   */
  private static Predicate<Link> isWorking(Connection probe) {
    Set<Integer> pids = new HashSet<>();
    try (Statement statement = probe.createStatement();
        ResultSet rows =
            statement.executeQuery(
                "select pid from pg_stat_activity where wait_event_type is distinct from 'Client'")) {
      while (rows.next()) {
        pids.add(rows.getInt(1));
      }
    } catch (SQLException unanswered) {
      return link -> true;
    }
    return link -> pids.contains(link.pid);
  }

  private static void close(Link link) {
    LOG.warn("closing a connection on which PostgreSQL has gone silent");
    try {
      link.close();
    } catch (IOException e) {
      LOG.debug("it cannot be closed", e);
    }
  }
}
