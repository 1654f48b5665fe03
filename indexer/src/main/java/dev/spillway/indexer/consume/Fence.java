package dev.spillway.indexer.consume;

import dev.spillway.common.watch.Loop;
import dev.spillway.common.watch.Metric;
import dev.spillway.common.watch.Metrics;
import dev.spillway.common.watch.Outages;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the database session of a frozen indexer or load, which would hold its locks for good. A
 * session counts as frozen when it holds up another, and has waited for its client for some seconds
 * with no sign of life. If the process was only slow, it stores its batches again.
 */
public final class Fence {
  private static final Logger LOG = LoggerFactory.getLogger(Fence.class);
  private static final Duration SILENCE = Duration.ofSeconds(6);

  /** The sign changes with each statement, and with each buffer of a COPY. */
  private static final String WAITING =
      """
      select a.pid, concat_ws(' ', a.pid, a.xact_start, a.query_start, copy.bytes_processed) as sign
      from pg_stat_activity a left join pg_stat_progress_copy copy on copy.pid = a.pid
      where a.datname = current_database() and a.usename = current_user and a.application_name = any(:names)
        and a.xact_start is not null and a.wait_event_type = 'Client'
      """;

  private final Jdbi jdbi;
  private final Metrics metrics;
  private final Map<String, Instant> firstSeen = new HashMap<>();
  private boolean unreachable;

  private Fence(Database database, Metrics metrics) {
    this.jdbi = database.jdbi();
    this.metrics = metrics;
  }

  /** Starts to watch, which is also how an idle process learns of an outage. */
  public static Loop start(Database database, Metrics metrics, Outages outages) {
    Fence fence = new Fence(database, metrics);
    return new Loop("fence", Duration.ofSeconds(1), () -> fence.watch(outages)).start();
  }

  private void watch(Outages outages) {
    try {
      look();
      if (unreachable) {
        outages.back(Outages.Service.POSTGRESQL);
      }
      unreachable = false;
    } catch (JdbiException e) {
      unreachable = SqlErrors.passes(e);
      if (unreachable) {
        outages.away(Outages.Service.POSTGRESQL, SqlErrors.message(e));
      } else {
        LOG.warn("cannot look for frozen sessions: {}", SqlErrors.message(e));
      }
    }
  }

  private void look() {
    List<String> names = List.of(Database.Client.INDEXER.label(), Database.Client.LOAD.label());
    try (Handle handle = jdbi.open()) {
      List<String> signs =
          handle
              .createQuery(WAITING)
              .bindArray("names", String.class, names)
              .map((row, context) -> row.getString("sign"))
              .list();
      firstSeen.keySet().retainAll(signs);
      for (String sign : signs) {
        if (firstSeen
            .computeIfAbsent(sign, unused -> Instant.now())
            .plus(SILENCE)
            .isBefore(Instant.now())) {
          handle
              .createQuery(
                  """
                  with frozen as materialized (
                    select pid from (%s) waiting where sign = :sign
                      and exists (select from pg_stat_activity other where waiting.pid = any(pg_blocking_pids(other.pid))))
                  select pid, pg_terminate_backend(pid) from frozen
                  """
                      .formatted(WAITING))
              .bindArray("names", String.class, names)
              .bind("sign", sign)
              .mapTo(Integer.class)
              .forEach(this::ended);
        }
      }
    }
  }

  private void ended(int pid) {
    LOG.warn(
        "ended database session {}, whose process is frozen or cut off and held up others", pid);
    metrics.record(Metric.FENCED_SESSIONS, 1);
  }
}
