package dev.spillway.indexer.job;

import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * Shows that the process which runs some jobs is alive: it is a lock for each on a connection of
 * its own, and ends with the process, however that ends.
 */
public final class LoadLease implements AutoCloseable {
  /** SQL for whether the row called {@code job} is an unfinished load's, with no lease. */
  static final String IS_ABANDONED =
      """
      case when job.by_load and %s then not exists (
        select from pg_locks
        where locktype = 'advisory' and objsubid = 1 and (classid::bigint << 32 | objid::bigint) = job.job_order
          and database = (select oid from pg_database where datname = current_database()))
      else false end
      """
          .formatted(JobStates.UNFINISHED);

  private final Jdbi jdbi;
  private final List<Ticket> tickets;
  private @Nullable Handle holder;

  /** Takes jobs of one ingest topic. */
  public LoadLease(Database database, List<Ticket> tickets) {
    this.jdbi = database.jdbi();
    this.tickets = tickets;
  }

  /** Takes the lease, or takes it again after an outage, unless another process has it. */
  public synchronized boolean take() {
    close();
    Handle handle = jdbi.open();
    holder = handle;
    return handle
        .createQuery("select bool_and(pg_try_advisory_lock(place)) from unnest(:places) place")
        .bindArray(
            "places",
            Long.class,
            tickets.stream().map(ticket -> JobOrder.of(handle, ticket, true)).toList())
        .mapTo(Boolean.class)
        .one();
  }

  /**
   * Creates the jobs' rows. Only this marks a job as a load's, which the allow list does not hold.
   *
   * @param requests what a retry of each would need; empty for one that cannot be retried
   */
  public void queue(List<String> sources, List<String> requests) {
    jdbi.useTransaction(
        handle -> {
          for (int i = 0; i < tickets.size(); i++) {
            JobStates.queue(handle, tickets.get(i), sources.get(i), true, requests.get(i));
          }
        });
  }

  @Override
  public synchronized void close() {
    try (Handle handle = holder) {
      holder = null;
      if (handle != null) {
        handle.execute("select pg_advisory_unlock_all()");
      }
    } catch (JdbiException lost) {
      // The lock has gone with its connection.
    }
  }
}
