package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * Deletes, at a job's end, the nodes of its collections that neither it nor a later job has
 * mentioned. The last job for several files counts from the first of them.
 */
final class Sync {
  private final Sql sql;
  private final RunningJob job;

  private final Deletes deletes;

  Sync(Sql sql, RunningJob job, Deletes deletes) {
    this.deletes = deletes;
    this.sql = sql;
    this.job = job;
  }

  /**
   * A record that was not loaded is no sign that its node should go, so only a flawless job
   * deletes.
   */
  void run() throws SQLException {
    Handle handle = sql.handle();
    if (!handle
        .select(
            "select state = 'done' and rejected = 0 from spillway.job where id = ?", job.ref().id())
        .mapTo(Boolean.class)
        .one()) {
      job.warn("--sync deleted nothing, because not every record was loaded", 1);
      return;
    }
    String since = job.ref().rules().syncSince();
    Optional<Long> first =
        handle
            .select(
                "select job_order from spillway.job where id = ? and job_order < ?",
                since,
                job.order())
            .mapTo(Long.class)
            .findOne();
    if (first.isEmpty() && !since.isEmpty()) {
      job.failAfterAll(
          "the records are loaded, but nothing is deleted: there is no earlier job "
              + Phrases.quote(since));
      return;
    }
    long order = first.orElse(job.order());
    String unmentioned = first.isEmpty() ? job.isStampedEarlier() : "job_order < " + order;
    sql.run("set local enable_seqscan = on");
    List<String> collections =
        handle
            .select(
                "select unnest(collections) from spillway.job where id = ? order by 1",
                job.ref().id())
            .mapTo(String.class)
            .list();
    for (String collection : collections) {
      new Tree(sql).lockCollection(collection, true);
      // The collection as it was before this job is what the share is of.
      long[] counts =
          handle
              .select(
                  "select count(*) filter (where %1$s), count(*) filter (where created_order < ? or %1$s) from spillway.node where collection = ?"
                      .formatted(unmentioned),
                  order,
                  collection)
              .map((row, context) -> new long[] {row.getLong(1), row.getLong(2)})
              .one();
      if (100 * counts[0] > job.ref().rules().syncShare() * counts[1]) {
        job.failAfterAll(
            "the records are loaded, but --sync would delete %s of the %s in %s, and has deleted none%nIf that is right, load again with --force, or raise the setting sync.max_percent."
                .formatted(
                    Phrases.number(counts[0]), Phrases.count(counts[1], "node"), collection));
        return;
      }
    }
    // The floor turns away the records of earlier jobs that are still on their way.
    collections.forEach(
        collection ->
            handle.execute(
                "insert into spillway.floor as old values (?, ?) on conflict (collection) do update set job_order = greatest(old.job_order, excluded.job_order)",
                collection,
                order));
    job.countDeleted(deletes.deleteWhere(job, unmentioned + " and " + job.isOfItsCollections()));
    sql.run(JobTransaction.BY_INDEX);
  }
}
