package dev.spillway.indexer.tree;

import dev.spillway.common.api.Internal;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Ids;
import java.util.Collection;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The documents and groups that may have lost their last child. */
@Internal
public final class Vacated {
  /** A query for the collections of all documents and groups. */
  public static final String GROUPS =
      "select catname collate \"C\" from spillway.category where role in ('document', 'group')";

  private Vacated() {}

  /** Notes those of some nodes that are documents or groups. */
  public static void mark(Handle handle, Collection<Long> nodes) {
    mark(handle, "select unnest(?)", new Ids(nodes));
  }

  /** The same for the nodes whose ids a query finds. */
  public static void mark(Handle handle, String ids, Object... values) {
    handle.execute(
        "insert into spillway.vacated select id, collection from spillway.node where id = any(array("
            + ids
            + ")) and collection in ("
            + GROUPS
            + ")",
        values);
  }

  /**
   * Waits for the other jobs of a feed that are ending, so that the last of them sees what all have
   * done. Two jobs that each take a child from one group would otherwise both find it still
   * occupied. Jobs that see no noted node do not wait for each other, so one that notes a node
   * afterwards must come here again.
   *
   * @return whether the job has any collection of documents or groups
   */
  private static boolean awaitOtherEnds(Handle handle, String job) {
    return !handle
        .select(
            """
        select name, case when exists (select from spillway.vacated where collection = any(job.collections))
          then pg_advisory_xact_lock(%1$d, hashtext(name)) else pg_advisory_xact_lock_shared(%1$d, hashtext(name)) end
        from spillway.job, unnest(job.collections) name
        where job.id = ? and name in (%2$s) order by name
        """
                .formatted(AdvisoryLock.JOB_END.number(), GROUPS),
            job)
        .mapTo(String.class)
        .list()
        .isEmpty();
  }

  /**
   * Takes the noted nodes of a job's collections off the list, and returns those that have no
   * child, locked. A node stays on it while its own job may still give it one.
   *
   * @param evenWithRejects whether a reject that could be replayed into a node is no reason to keep
   *     it
   */
  public static List<Long> takeEmpty(Handle handle, String job, boolean evenWithRejects) {
    if (!awaitOtherEnds(handle, job)) {
      return List.of();
    }
    List<Long> settled =
        handle
            .select(
                """
        select id from spillway.node n
        where id = any(array(select node_id from spillway.vacated where collection in (select unnest(collections) from spillway.job where id = ?)))
          and not exists (
            select from spillway.job where job_order = n.job_order and (state in ('queued', 'running') or (
              not ? and rejected > 0 and not pruned
              and not exists (select from spillway.job replay where replay_of = job.id and state = 'done' and rejected = 0))))
        for update skip locked
        """,
                job,
                evenWithRejects)
            .mapTo(long.class)
            .list();
    if (settled.isEmpty()) {
      return settled;
    }
    handle.execute(
        """
        delete from spillway.vacated where ctid = any(array(
          select ctid from spillway.vacated v where node_id = any(?) or not exists (select from spillway.node where id = v.node_id) for update skip locked))
        """,
        new Ids(settled));
    return handle
        .select(
            "select id from unnest(?) u (id) where not exists (select from spillway.node where parent_id = u.id offset 0)",
            new Ids(settled))
        .mapTo(long.class)
        .list();
  }
}
