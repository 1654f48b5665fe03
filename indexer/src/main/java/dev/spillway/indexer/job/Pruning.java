package dev.spillway.indexer.job;

import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.history.Overtakings;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Deletes the bookkeeping of ended jobs. Their rows stay, and go on turning late messages away. */
public final class Pruning {
  private static final int AT_ONCE = 5000;

  private final Jdbi jdbi;
  private final Kafka kafka;
  private final IntSupplier keepDays;

  public Pruning(Database database, Kafka kafka, IntSupplier keepDays) {
    this.jdbi = database.jdbi();
    this.kafka = kafka;
    this.keepDays = keepDays;
  }

  public void run() {
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    long needed =
        jdbi.withHandle(
            handle -> {
              for (int pruned = AT_ONCE; pruned == AT_ONCE; ) {
                pruned = pruneSome(handle);
              }
              deleteIdleMarks(handle);
              Touches.fold(handle);
              return oldestRequestNeeded(handle, ingest.id());
            });
    kafka.deleteBelow(Map.of(ingest.partition(0), needed));
  }

  /** A replay needs the plan, so that stays with the rejects. */
  private int pruneSome(Handle handle) {
    return handle
        .select(
            """
            with old as (
              update spillway.job set pruned = true, request = null, plan = case when rejected > 0 then plan end
              where id in (
                select id from spillway.job where not pruned and finished < now() - ? * interval '1 day'
                order by job_order limit ? for no key update skip locked)
              returning id),
            tally as (delete from spillway.job_tally where job_id in (select id from old) and not starts_with(name, ?))
            select count(*) from old
            """,
            keepDays.getAsInt(),
            AT_ONCE,
            Overtakings.TALLY)
        .mapTo(Integer.class)
        .one();
  }

  /** Those of a cancelled job are kept for a time, so that it can go on. */
  private static void deleteIdleMarks(Handle handle) {
    handle.execute(
        """
        delete from spillway.mark where ctid in (
          select mark.ctid from spillway.mark join spillway.job on job.id = mark.job_id
          where job.state in ('done', 'failed') or job.pruned or job.attempt > mark.attempt
          for update of mark skip locked)
        """);
  }

  private static long oldestRequestNeeded(Handle handle, String topicId) {
    return handle
        .select(
            "select coalesce(min(least(registered, (select %s from spillway.job where not pruned and %s order by job_order limit 1))), 0) from spillway.epoch where topic_id = ?"
                .formatted(JobOrder.offset(), JobOrder.isInEpoch()),
            topicId)
        .mapTo(Long.class)
        .one();
  }
}
