package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Deletes nodes, with their rows in every category. */
final class Deletes {
  private static final int AT_ONCE = 20_000;

  private final Sql sql;

  Deletes(Sql sql) {
    this.sql = sql;
  }

  /** Deletes the nodes that exist, and leaves a tombstone for every key. */
  void deleteKeys(String collection, List<NodeWrite> nodes) throws SQLException {
    delete(nodes.stream().map(node -> node.id).filter(id -> id != 0).toList());
    sql.handle()
        .createUpdate(
            """
            insert into spillway.tombstone (collection, key, job_order, job_offset)
            select :collection, key, :order, job_offset from unnest(:keys, :offsets) as u (key, job_offset)
            on conflict (collection, key) do update set job_order = excluded.job_order, job_offset = excluded.job_offset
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
            where mended.id = ? and failed.state in ('failed', 'cancelled') and failed.source = mended.source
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
              "origin is not null and created_order = any(%1$s) and job_order = any(%1$s) and %2$s and %3$s"
                  .formatted(Sql.array(failed), job.isStampedEarlier(), job.isOfItsCollections()));
      if (deleted > 0) {
        job.found(
            new Findings(
                null,
                Map.of(
                    Findings.WARNING
                        + "this replaced the "
                        + Phrases.count(deleted, "node")
                        + " of a failed load of the same source",
                    deleted)));
      }
      // So that the next load of this source need not search all nodes again.
      sql.run(
          "update spillway.job set replaced = true where job_order = any(%s) and collections <@ (select collections from spillway.job where job_order = %d and state = 'done')"
              .formatted(Sql.array(failed), job.order()));
    }
  }

  /** Deletes the nodes that meet a condition, some at a time, and returns how many there were. */
  long deleteWhere(String condition) throws SQLException {
    long deleted = 0;
    for (long after = 0; ; ) {
      List<Long> ids = new ArrayList<>();
      sql.collectIds(
          "select id from spillway.node where id > %d and %s order by id limit %d"
              .formatted(after, condition, AT_ONCE),
          ids);
      if (ids.isEmpty()) {
        return deleted;
      }
      delete(ids);
      deleted += ids.size();
      after = ids.get(ids.size() - 1);
    }
  }

  private void delete(List<Long> ids) throws SQLException {
    if (!ids.isEmpty()) {
      String array = Sql.array(ids);
      for (String table : new RegionMap(sql.handle()).tables()) {
        sql.run(
            "delete from "
                + Identifiers.categoryTable(table)
                + " where node_id = any("
                + array
                + ")");
      }
      sql.run("delete from spillway.node where id = any(" + array + ")");
    }
  }
}
