package dev.spillway.indexer.job;

import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * Shows that the process which runs a job is alive: it is a lock on a connection of its own, and
 * ends with the process, however that ends.
 */
public final class LoadLease implements AutoCloseable {
  /** SQL for whether the row called {@code job} is an unfinished load's, with no lease. */
  static final String IS_ABANDONED =
      """
      case when job.by_load and job.state in ('queued', 'running') then not exists (
        select from pg_locks
        where locktype = 'advisory' and objsubid = 1 and (classid::bigint << 32 | objid::bigint) = job.job_order
          and database = (select oid from pg_database where datname = current_database()))
      else false end
      """;

  private final Jdbi jdbi;
  private final Ticket ticket;
  private @Nullable Handle holder;

  public LoadLease(Database database, Ticket ticket) {
    this.jdbi = database.jdbi();
    this.ticket = ticket;
  }

  /** Takes the lease, or takes it again after an outage, unless another process has it. */
  public synchronized boolean take() {
    close();
    Handle handle = jdbi.open();
    holder = handle;
    return handle
        .select("select pg_try_advisory_lock(?)", JobOrder.of(handle, ticket))
        .mapTo(Boolean.class)
        .one();
  }

  /**
   * Creates the job's row. Only this marks a job as a load's, which the allow list does not hold.
   */
  public void queue(String source, String request) {
    jdbi.useHandle(
        handle ->
            handle.execute(
                "insert into spillway.job (id, job_order, source, submitted, by_load, request) values (?, ?, ?, ?, true, nullif(?, '')) on conflict do nothing",
                ticket.id(),
                JobOrder.of(handle, ticket),
                source,
                ticket.submitted(),
                request));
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
