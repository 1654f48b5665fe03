package dev.spillway.indexer.job;

import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.AdvisoryLock;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * Lets the jobs of a feed run at once while it stays as it is, and makes one that changes it wait
 * for its turn. A job is <em>admitted</em> if the feed has the version that its rows are made for.
 * The feed then keeps that until the job has ended.
 */
public final class FeedTurns {
  /** A job of the workers that has not been admitted; {@code change} is empty if it brings none. */
  public record Waiting(String job, FeedVersion version, Bytes change) {}

  private static final String IS_LIVE =
      JobStates.UNFINISHED + " and not (" + LoadLease.IS_ABANDONED + ")";
  private static final String IS_WAITING =
      "job.state = 'running' and job.deferred and job.feed is not null and job.announced";
  private static final int AT_ONCE = 200;

  private FeedTurns() {}

  /**
   * Says whether a job's rows may be stored in this transaction. If not, the job is left to {@link
   * #waiting}.
   */
  public static boolean admits(Handle handle, JobRef job) {
    FeedVersion wanted = job.rules().feed();
    if (wanted == null) {
      return true;
    }
    lock(handle, wanted.name(), false);
    // A stream of later jobs must not keep a change waiting for ever.
    handle
        .createUpdate(
            """
        update spillway.job own set feed = :name, feed_version = :version, (admitted, deferred) = (
          select free, not free from (
            select exists (select from spillway.feed where name = :name and version = :version)
               and not exists (select from spillway.job where job_order < own.job_order and feed = :name and feed_change is not null and %s)) may (free))
        where id = :id and not deferred and not by_load
          and not (admitted and exists (select from spillway.feed where name = :name and version = :version))
        """
                .formatted(IS_WAITING))
        .bind("name", wanted.name())
        .bind("version", wanted.id())
        .bind("id", job.id())
        .execute();
    return handle
        .select(
            "select exists (select from spillway.job join spillway.feed on name = feed where id = ? and admitted and version = ?)",
            job.id(),
            wanted.id())
        .mapTo(boolean.class)
        .one();
  }

  /** The first of the jobs that wait, in their order. */
  public static List<Waiting> waiting(Handle handle) {
    return handle
        .select(
            "select id, feed, feed_version, coalesce(feed_change, '') from spillway.job where "
                + JobStates.UNFINISHED
                + " and "
                + IS_WAITING
                + " and waits_for is null order by job_order limit "
                + AT_ONCE)
        .map(
            (row, context) ->
                new Waiting(
                    row.getString(1),
                    new FeedVersion(row.getString(2), row.getLong(3)),
                    Bytes.of(row.getBytes(4))))
        .list();
  }

  /** Holds a feed until the transaction ends, alone or beside its jobs. */
  public static void lock(Handle handle, String feed, boolean alone) {
    AdvisoryLock.FEED.hold(handle, feed, alone);
  }

  /** Admits an attempt, and says whether that is still going on. */
  public static boolean admit(Handle handle, Ticket job, FeedVersion version) {
    return handle.execute(
            "update spillway.job set feed = ?, feed_version = ?, admitted = true, deferred = false, feed_change = null, touched = now() where id = ? and attempt = ? and "
                + JobStates.UNFINISHED,
            version.name(),
            version.id(),
            job.id(),
            job.attempt())
        == 1;
  }

  /**
   * The first job that a change must wait for. That is an admitted one, or an earlier one that is
   * of this feed or is not planned yet. The empty string stands for one that has no row yet.
   *
   * @param served whether anything is running that would end a job of the workers
   */
  public static Optional<String> ahead(Handle handle, String job, String feed, boolean served) {
    return handle
        .createQuery(
            """
        select job.id from spillway.job, spillway.job own
        where own.id = :id and job.id <> own.id and %s and (job.by_load or :served)
          and ((job.feed = :feed and job.admitted) or (job.job_order < own.job_order and (job.feed = :feed or (job.feed is null and job.collections is null))))
        union all select '' from spillway.job own where id = :id and :served and %s
        limit 1
        """
                .formatted(IS_LIVE, JobOrder.isBeyondRegistered("own")))
        .bind("id", job)
        .bind("feed", feed)
        .bind("served", served)
        .mapTo(String.class)
        .findFirst();
  }

  /** Any job of a feed that has not ended. */
  public static Optional<String> anyJobOf(Handle handle, String feed) {
    return handle
        .select("select id from spillway.job where feed = ? and " + IS_LIVE + " limit 1", feed)
        .mapTo(String.class)
        .findFirst();
  }
}
