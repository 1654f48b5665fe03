package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * Hangs nodes under the nodes whose keys they name. It runs at a job's end, for whole collections,
 * since a parent may come after its child, in a later job too, and may be deleted.
 */
final class Parents {
  private static final String CHILDREN =
      "spillway.node child where (parent_key is not null or original_key is not null) and collection = any((select collections || ? from spillway.job where id = ?)::text[])";

  private final Handle handle;
  private final RunningJob job;
  private final History history;
  private final List<String> synced;

  /** Takes the collections of other jobs that this one has synchronised. */
  Parents(Writing writing, List<String> synced) {
    this.handle = writing.handle();
    this.job = writing.job();
    this.history = writing.history();
    this.synced = synced;
  }

  /** Whether any node of the collections names another. */
  boolean areAny() {
    return handle
        .select("select exists (select from " + CHILDREN + ")", collections())
        .mapTo(boolean.class)
        .one();
  }

  /** Orphans, and the nodes of a cycle, go to the folder of the job that loaded them. */
  void resolve() {
    if (!areAny()) {
      return;
    }
    Object[] collections = collections();
    Tree tree = new Tree(handle);
    tree.lockShape();
    // Each other node is looked up by itself, since a join might read all the nodes of the
    // database.
    handle.execute(
        "create temporary table link (id bigint, job_order bigint, now_in bigint, folder bigint, parent bigint)");
    handle.execute(
        """
        insert into pg_temp.link
        select id, job_order, parent_id,
               coalesce((select folder.id from spillway.job join spillway.node folder on folder.id = job.folder_id
                         where job.job_order = child.job_order and folder.parent_id = 2000 limit 1), %d),
               coalesce((select id from spillway.node where collection = child.collection and key = child.parent_key),
                        (select id from spillway.node where collection = child.collection and origin = child.parent_key))
        from %s and parent_key is not null
        """
            .formatted(job.folderId(), CHILDREN),
        collections);
    String shortcuts =
        """
        (select * from (select id, original_id, (select id from spillway.node where collection = child.collection and key = child.original_key) as original
                        from %s and original_key is not null offset 0) named
         where original is not null and original_id is distinct from original) found
        """
            .formatted(CHILDREN);
    history.before(Part.NODE, "select id from " + shortcuts, collections);
    handle.execute(
        "update spillway.node shortcut set original_id = found.original from "
            + shortcuts
            + " where shortcut.id = found.id",
        collections);
    handle.execute(
        """
        create index on pg_temp.link (parent);
        create index on pg_temp.link (id);
        -- A cycle may also lead through nodes that were put in their places by hand.
        insert into pg_temp.link (id, parent)
        with recursive above (id) as (
          (select parent from pg_temp.link except select id from pg_temp.link)
          union
          select (select parent_id from spillway.node where id = above.id) from above)
        select id, (select parent_id from spillway.node where id = above.id) from above
        where id is not null and not exists (select from pg_temp.link where link.id = above.id);
        analyze pg_temp.link;
        set local enable_seqscan = on; set local enable_hashjoin = on
        """);
    // Those that an earlier job has warned of are in the folder already.
    long orphans =
        handle
            .select(
                "select count(*) from pg_temp.link where parent is null and (job_order >= ? or now_in <> folder)",
                job.order())
            .mapTo(long.class)
            .one();
    long cycles =
        handle.execute(
            "update pg_temp.link set parent = null where job_order is not null and id = any(?)",
            new Ids(nodesOnCycles()));
    Transactions.useIndexes(handle);
    tree.move(
        history,
        "select id, coalesce(parent, folder) from pg_temp.link where now_in <> coalesce(parent, folder) offset 0");
    // Another job may follow in this transaction.
    handle.execute("drop table pg_temp.link");
    warn(orphans, "whose parent is absent");
    warn(cycles, "that would be inside itself");
  }

  /** The values for {@link #CHILDREN}. */
  private Object[] collections() {
    return new Object[] {synced.toArray(String[]::new), job.ref().id()};
  }

  private Set<Long> nodesOnCycles() {
    Map<Long, Long> unrooted = new HashMap<>();
    handle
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
