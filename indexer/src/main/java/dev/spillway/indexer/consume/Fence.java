package dev.spillway.indexer.consume;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.TableLocks;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the database session of a frozen indexer or load, which would hold its locks for good. A
 * session counts as frozen when it holds up another, and has waited for its client for some seconds
 * with no sign of life. If the process was only slow, it stores its batches again.
 *
 * <p>Each statement of a fence starts with a comment that lists the sessions of its own process,
 * and is a sign of life for all of them. So a session whose thread is busy in a callback is left
 * alone.
 */
public final class Fence {
  private static final Logger LOG = LoggerFactory.getLogger(Fence.class);
  private static final Duration SILENCE = Duration.ofSeconds(6);

  /** The sign also changes with each statement of the session, and with each buffer of a COPY. */
  private static final String WAITING =
      """
      select other.pid, concat_ws(' ', other.pid, other.xact_start, other.query_start, copy.bytes_processed,
        (select max(fence.query_start) from pg_stat_activity fence where fence.query ~ ('^/. alive:[0-9 ]* ' || other.pid || ' '))) as sign
      from pg_stat_activity other left join pg_stat_progress_copy copy on copy.pid = other.pid
      where other.datname = current_database() and other.usename = current_user and %s
        and other.xact_start is not null and other.wait_event_type = 'Client'
      """
          .formatted(TableLocks.IS_WRITER);

  private final Database database;
  private final Metrics metrics;
  private final LockWaits lockWaits;
  private final Map<String, Instant> firstSeen = new HashMap<>();

  /** It is kept, so that its last statement stays on show. */
  private @Nullable Handle session;

  private boolean unreachable;

  private Fence(Database database, Metrics metrics) {
    this.database = database;
    this.metrics = metrics;
    this.lockWaits = new LockWaits(database);
  }

  /** Starts to watch, which is also how an idle process learns of an outage. */
  public static Loop start(Database database, Metrics metrics, Outages outages) {
    Fence fence = new Fence(database, metrics);
    return new Loop("fence", Duration.ofSeconds(1), () -> fence.watch(outages), fence::disconnect)
        .start();
  }

  private void watch(Outages outages) {
    try {
      session = session == null ? database.jdbi().open() : session;
      look(session);
      if (unreachable) {
        outages.back(Outages.Service.POSTGRESQL);
      }
      unreachable = false;
    } catch (JdbiException e) {
      disconnect();
      unreachable = SqlErrors.passes(e);
      if (unreachable) {
        outages.away(Outages.Service.POSTGRESQL, SqlErrors.message(e));
      } else {
        LOG.warn("cannot look for frozen sessions: {}", SqlErrors.message(e));
      }
    }
  }

  private void look(Handle handle) {
    String alive =
        database.sessionIds().stream()
            .map(String::valueOf)
            .collect(joining(" ", "/* alive: ", " */ "));
    lockWaits.report(handle, alive);
    List<String> signs =
        handle.select(alive + WAITING).map((row, context) -> row.getString("sign")).list();
    firstSeen.keySet().retainAll(signs);
    for (String sign : signs) {
      if (firstSeen
          .computeIfAbsent(sign, unused -> Instant.now())
          .plus(SILENCE)
          .isBefore(Instant.now())) {
        handle
            .select(
                alive
                    + """
                with frozen as materialized (
                  select pid from (%s) waiting where sign = ?
                  and exists (select from pg_stat_activity held where waiting.pid = any(pg_blocking_pids(held.pid))))
                select pid, pg_terminate_backend(pid) from frozen
                """
                        .formatted(WAITING),
                sign)
            .mapTo(int.class)
            .forEach(this::ended);
      }
    }
  }

  private void ended(int pid) {
    LOG.warn(
        "ended database session {}, whose process is frozen or cut off and held up others", pid);
    metrics.record(Metric.FENCED_SESSIONS, 1);
  }

  private void disconnect() {
    Handle open = session;
    session = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (JdbiException lost) {
      LOG.debug("the fence's connection had gone");
    }
  }
}
