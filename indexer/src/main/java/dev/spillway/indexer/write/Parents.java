package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Hangs nodes under the nodes whose keys they name. It runs at a job's end, for whole collections,
 * since a parent may come after its child, in a later job too, and may be deleted.
 */
final class Parents {
  private final Sql sql;
  private final RunningJob job;
  private final String ofJobsCollections;

  Parents(Sql sql, RunningJob job) {
    this.sql = sql;
    this.job = job;
    this.ofJobsCollections = "child.parent_key is not null and child." + job.isOfItsCollections();
  }

  /** Orphans, and the nodes of a cycle, go to the folder of the job that loaded them. */
  void resolve() throws SQLException {
    if (!sql.handle()
        .select(
            "select exists (select from spillway.node where (parent_key is not null or original_key is not null) and collection = any((select collections from spillway.job where id = ?)::text[]))",
            job.ref().id())
        .mapTo(Boolean.class)
        .one()) {
      return;
    }
    Tree tree = new Tree(sql);
    tree.lockShape();
    sql.run(
        """
        set local enable_seqscan = on; set local enable_hashjoin = on;
        create temporary table link on commit drop as
          select child.id, child.job_order, coalesce(keyed.id, keyless.id) as parent
          from spillway.node child
          left join spillway.node keyed on keyed.collection = child.collection and keyed.key = child.parent_key
          left join spillway.node keyless on keyless.collection = child.collection and keyless.origin = child.parent_key
          where %s;
        -- A cycle may also lead through nodes that were put in their places by hand.
        insert into pg_temp.link
          with recursive above as (
            select n.id, n.parent_id from spillway.node n
            where n.id in (select parent from pg_temp.link except select id from pg_temp.link)
            union
            select n.id, n.parent_id from above join spillway.node n on n.id = above.parent_id)
          select id, null, parent_id from above where not exists (select from pg_temp.link where link.id = above.id);
        create index on pg_temp.link (parent);
        analyze pg_temp.link;
        update spillway.node child set original_id = original.id from spillway.node original
        where child.original_key is not null and child.%s
          and original.collection = child.collection and original.key = child.original_key
          and child.original_id is distinct from original.id
        """
            .formatted(ofJobsCollections, job.isOfItsCollections()));
    long orphans =
        sql.handle()
            .select(
                "select count(*) from pg_temp.link where parent is null and job_order = ?",
                job.order())
            .mapTo(Long.class)
            .one();
    long cycles =
        sql.update(
            "update pg_temp.link set parent = null where job_order is not null and id = any("
                + Sql.array(nodesOnCycles())
                + ")");
    tree.move(
        """
        select link.id, coalesce(link.parent, folder.id, %d) from pg_temp.link join spillway.job using (job_order)
        left join spillway.node folder on folder.id = job.folder_id and folder.parent_id = 2000
        """
            .formatted(job.folderId()));
    // Another job may follow in this transaction.
    sql.run("drop table pg_temp.link; " + JobTransaction.BY_INDEX);
    warn(orphans, "whose parent is absent");
    warn(cycles, "that would be inside itself");
  }

  private Set<Long> nodesOnCycles() {
    Map<Long, Long> unrooted = new HashMap<>();
    sql.handle()
        .select(
            """
            with recursive rooted as (
              select id from pg_temp.link child where not exists (select from pg_temp.link up where up.id = child.parent)
              union all
              select link.id from pg_temp.link join rooted on link.parent = rooted.id)
            select id, parent from pg_temp.link where not exists (select from rooted where rooted.id = link.id)
            """)
        .map((row, context) -> Map.entry(row.getLong(1), row.getLong(2)))
        .forEach(link -> unrooted.put(link.getKey(), link.getValue()));
    // Each of these is on a cycle or below one. A walk upwards that meets itself has found a new
    // cycle.
    Set<Long> cycles = new HashSet<>();
    Set<Long> walked = new HashSet<>();
    for (Long start : unrooted.keySet()) {
      List<Long> walk = new ArrayList<>();
      Long at = start;
      for (; walked.add(at); at = requireNonNull(unrooted.get(at))) {
        walk.add(at);
      }
      cycles.addAll(walk.contains(at) ? walk.subList(walk.indexOf(at), walk.size()) : List.of());
    }
    return cycles;
  }

  private void warn(long nodes, String which) {
    job.warn(
        "each node " + which + " is in the mapping's folder (" + Phrases.count(nodes, "node") + ")",
        nodes);
  }
}
