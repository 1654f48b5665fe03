package dev.spillway.indexer.job;

import dev.spillway.common.message.Ticket;
import org.jdbi.v3.core.Handle;

/**
 * How a place in an ingest topic becomes a place among all jobs. The offset is added to an epoch. A
 * topic gets a higher epoch when it is new to the database, and when it is used again after
 * another.
 */
final class JobOrder {
  private static final int OFFSET_BITS = 48;
  private static final long OFFSETS = (1L << OFFSET_BITS) - 1;

  private JobOrder() {}

  static long of(Handle handle, Ticket ticket) {
    return of(handle, ticket, false);
  }

  /**
   * With {@code isNew}, the job is known to have been submitted just now, whatever the brokers'
   * clocks say.
   */
  static long of(Handle handle, Ticket ticket, boolean isNew) {
    return handle
        .select(
            "select coalesce((select job_order from spillway.job where id = ?), spillway.order_of(?, ?, ?, ?))",
            ticket.id(),
            ticket.topicId(),
            ticket.offset(),
            ticket.submitted(),
            isNew)
        .mapTo(Long.class)
        .one();
  }

  /**
   * Gives a topic, unless it has one, an epoch above the 30,000 that {@code order_of} gives out.
   */
  static void takeLastEpoch(Handle handle, String topicId) {
    handle.execute(
        "insert into spillway.epoch (epoch, topic_id) overriding system value select 32767 - abs(hashtext(?) % 2000), ? where not exists (select from spillway.epoch where topic_id = ?)",
        topicId, topicId, topicId);
  }

  static long offsetOf(long order) {
    return order & OFFSETS;
  }

  /** SQL for the offset of a row called {@code job}. */
  static String offset() {
    return "(job.job_order & " + OFFSETS + ")";
  }

  /** SQL for whether a row called {@code job} is in the epoch of a row called {@code epoch}. */
  static String isInEpoch() {
    return "job.job_order between epoch.epoch::bigint << %1$d and (epoch.epoch::bigint << %1$d) + %2$d"
        .formatted(OFFSET_BITS, OFFSETS);
  }

  /** SQL for the id of the topic of a row called {@code job}. */
  static String topicId() {
    return "(select topic_id from spillway.epoch where epoch = job.job_order >> "
        + OFFSET_BITS
        + ")";
  }

  /** SQL for whether a request before that of a job's row may still be without a row of its own. */
  static String isBeyondRegistered(String job) {
    return "(%1$s.job_order & %2$d) > (select registered from spillway.epoch where epoch = %1$s.job_order >> %3$d and epoch = (select max(epoch) from spillway.epoch)) is true"
        .formatted(job, OFFSETS, OFFSET_BITS);
  }
}
