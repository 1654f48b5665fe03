package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.tree.Removal;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Deletes the nodes that a job names, or leaves behind. */
final class Deletes {
  private final Sql sql;
  private final Removal removal;

  Deletes(Sql sql, Callbacks callbacks) {
    this.sql = sql;
    this.removal = new Removal(sql, callbacks);
  }

  /** Deletes the nodes that exist, and leaves a tombstone for every key. */
  void deleteKeys(String collection, List<NodeWrite> nodes) throws SQLException {
    Map<Long, String> refused = new HashMap<>();
    removal
        .deleteUnlessRefused(nodes.stream().map(node -> node.id).filter(id -> id != 0).toList())
        .forEach(change -> refused.put(change.id(), change.refusal().orElseThrow()));
    RefusedRows.throwIfAny(nodes, node -> Optional.ofNullable(refused.get(node.id)));
    sql.handle()
        .createUpdate(
            """
            insert into spillway.tombstone (collection, key, job_order, job_offset)
            select :collection, key, :order, job_offset from unnest(:keys, :offsets) as u (key, job_offset)
            on conflict (collection, key) do update set job_order = excluded.job_order, job_offset = excluded.job_offset, edited = null
            """)
        .bind("collection", collection)
        .bind("order", nodes.get(0).stamp.jobOrder())
        .bindArray("keys", String.class, nodes.stream().map(node -> node.identity).toList())
        .bindArray("offsets", Long.class, nodes.stream().map(node -> node.stamp.offset()).toList())
        .execute();
    nodes.forEach(node -> node.id = 0);
  }

  /**
   * Deletes the keyless nodes that failed or cancelled jobs, or attempts, made from this job's
   * source before. The mended file has other content, so its records are new nodes, and those of
   * the broken one would be doubles. A node that a job which ended well has made or loaded again is
   * no leftover.
   */
  void deleteLeftoversOfFailedJobs(RunningJob job) throws SQLException {
    List<Long> failed =
        sql.handle()
            .select(
                """
            select failed.job_order from spillway.job failed, spillway.job mended
            where mended.id = ? and failed.state in ('failed', 'cancelled')
              and spillway.source_name(failed.source) = spillway.source_name(mended.source)
              and failed.job_order < mended.job_order and failed.collections && mended.collections
              and failed.content_hash is not null and (failed.records > failed.rejected or failed.attempt > 0) and not failed.replaced
            union all select job_order from spillway.job where id = ? and attempt > 0
            """,
                job.ref().id(),
                job.ref().id())
            .mapTo(Long.class)
            .list();
    if (!failed.isEmpty()) {
      long deleted =
          deleteWhere(
              job,
              "origin is not null and created_order = any(%1$s) and job_order = any(%1$s) and %2$s and %3$s"
                  .formatted(Sql.array(failed), job.isStampedEarlier(), job.isOfItsCollections()));
      job.warn(
          "this replaced the "
              + Phrases.count(deleted, "node")
              + " of a failed load of the same source",
          deleted);
      // So that the next load of this source need not search all nodes again.
      sql.run(
          "update spillway.job set replaced = true where job_order = any(%s) and collections <@ (select collections from spillway.job where job_order = %d and state = 'done')"
              .formatted(Sql.array(failed), job.order()));
    }
  }

  /**
   * Deletes the nodes that meet a condition and that no later edit keeps, and returns how many
   * there were.
   */
  long deleteWhere(RunningJob job, String condition) throws SQLException {
    long deleted = 0;
    long refused = 0;
    long edited = 0;
    for (long after = 0; ; ) {
      record Found(long id, boolean mayGo, boolean edited) {}
      List<Found> found =
          sql.list(
              "select id, %s, edited is not null from spillway.node where id > %d and %s order by id limit %d for update"
                  .formatted(job.isNotEditedLater(), after, condition, Removal.AT_ONCE),
              row -> new Found(row.getLong(1), row.getBoolean(2), row.getBoolean(3)));
      if (found.isEmpty()) {
        job.warn("a callback refused to delete some nodes, which stay", refused);
        job.warn(Warnings.EDIT_REPLACED, edited);
        return deleted;
      }
      List<Long> ids = found.stream().filter(Found::mayGo).map(Found::id).toList();
      job.warn(Warnings.EDIT_KEPT, found.size() - ids.size());
      int kept = removal.deleteUnlessRefused(ids).size();
      refused += kept;
      deleted += ids.size() - kept;
      edited += found.stream().filter(node -> node.mayGo() && node.edited()).count();
      after = found.get(found.size() - 1).id();
    }
  }
}
