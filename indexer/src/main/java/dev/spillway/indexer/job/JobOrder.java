package dev.spillway.indexer.job;

import dev.spillway.common.message.Ticket;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** How a place in an ingest topic becomes a place among all jobs. */
final class JobOrder {
  private static final int OFFSET_BITS = 48;

  private JobOrder() {}

  /** The order of a topic's offset 0. A topic that is new to the database gets the highest. */
  static long baseOf(Handle handle, String topicId) {
    while (true) {
      Optional<Long> epoch =
          handle
              .select("select epoch from spillway.epoch where topic_id = ?", topicId)
              .mapTo(Long.class)
              .findOne();
      if (epoch.isPresent()) {
        return epoch.get() << OFFSET_BITS;
      }
      handle.execute(
          "insert into spillway.epoch (topic_id) values (?) on conflict do nothing", topicId);
    }
  }

  static long of(Handle handle, Ticket ticket) {
    return baseOf(handle, ticket.topicId()) + ticket.offset();
  }

  static long offsetOf(long order) {
    return order & ((1L << OFFSET_BITS) - 1);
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
        .formatted(job, (1L << OFFSET_BITS) - 1, OFFSET_BITS);
  }
}
