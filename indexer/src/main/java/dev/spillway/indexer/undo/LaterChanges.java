package dev.spillway.indexer.undo;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Images;
import dev.spillway.indexer.history.Overtakings;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.stamp.NodeMentions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * Finds the nodes of a {@link Plan} that have changed since its job, and writes how into {@code
 * conflict}.
 */
final class LaterChanges {
  private static final int NAMED = 20;

  private final Handle handle;
  private final Target job;
  private final Plan plan;

  LaterChanges(Handle handle, Target job, Plan plan) {
    this.handle = handle;
    this.job = job;
    this.plan = plan;
  }

  /**
   * Returns the warnings.
   *
   * @param own the undo's place in the order
   * @throws Failure if there are any such nodes, and the manner is to refuse
   */
  List<String> settle(Manner manner, long own) {
    List<String> warnings = new ArrayList<>();
    for (String earlier : Overtakings.by(handle, job.id())) {
      String doubt =
          "the earlier job "
              + earlier
              + " reached some of the same nodes after it, and its values for those were never stored";
      if (manner == Manner.REFUSE) {
        throw Target.refusal(
            job.id(),
            doubt + "\nUndo it with --force, and then load the source of that job again.");
      }
      warnings.add(doubt + "\nLoad its source again.");
    }
    findByNodes();
    plan.parts().forEach(this::findByValues);
    long reloaded = findReloaded(manner == Manner.LEAVE ? job.order() : own);
    if (reloaded > 0) {
      warnings.add(
          "later jobs have loaded "
              + Phrases.count(reloaded, "node")
              + " again with the same values, and this takes those back too");
    }
    long count = plan.count("conflict is not null");
    if (count == 0) {
      return warnings;
    }
    String named =
        Phrases.count(count, "node")
            + (count == 1 ? " has" : " have")
            + " changed since job "
            + job.id();
    if (manner == Manner.REFUSE) {
      throw Failure.conflict(
          "nothing is undone, because "
              + named
              + ":"
              + names(count)
              + "\nUndo the later jobs first, or put the old values back all the same: "
              + Phrases.command("jobs undo " + job.id() + " --force"));
    }
    warnings.add(
        named
            + (manner == Manner.LEAVE
                ? ", and that is left as it is:"
                : ", and this overrides that:")
            + names(count));
    handle.execute(
        manner == Manner.LEAVE
            ? "delete from pg_temp.undoing where conflict is not null"
            : "delete from pg_temp.undoing p where change = 'updated' and conflict is not null and not exists (select from spillway.node where id = p.id)");
    return warnings;
  }

  private void findByNodes() {
    handle.execute(
        """
        update pg_temp.undoing p set conflict = found.conflict
        from (select p.id, case
                when n.id is null then 'it is deleted, and stays so'
                when n.changed_by > %d then 'changed by job ' || coalesce((select id from spillway.job where job_order = n.changed_by limit 1), '')
                when n.edited >= ? then 'edited by hand'
                when p.change = 'created' and not p.is_group and exists (
                  select from spillway.node child where parent_id = p.id and not exists (select from pg_temp.undoing where id = child.id offset 0) offset 0)
                then 'it holds other nodes' end
              from pg_temp.undoing p left join spillway.node n using (id) where p.change <> 'deleted' offset 0) found (id, conflict)
        where p.id = found.id and found.conflict is not null
        """
            .formatted(job.order()),
        job.rank());
    mark(
        "'its key belongs to another node now'",
        Part.NODE,
        "p.change = 'deleted' and exists (select from ("
            + Restoration.RIVALS
            + ") rival where not "
            + isPlanned("rival.id", "created")
            + ")");
    String parent = "(h.was ->> 'parent_id')::bigint";
    mark(
        "'its old parent is deleted'",
        Part.NODE,
        parent
            + " is not null and not exists (select from spillway.node where id = "
            + parent
            + " offset 0) and not "
            + isPlanned(parent, "deleted"));
    mark(
        "'another node has its name now'",
        Part.NODE,
        """
        p.change = 'deleted' and h.was ->> 'subtype' <> '30000' and exists (
          select from spillway.node twin where parent_id = %s and subtype <> 30000 and lower(left(name, 200)) = lower(left(h.was ->> 'name', 200))
            and lower(name) = lower(h.was ->> 'name') and twin.id > (select ids_from from spillway.job where job_order = h.job_order limit 1) and not %s offset 0)
        """
            .formatted(parent, isPlanned("twin.id", "created")));
  }

  /** This finds what the user's own SQL has done. A column that has been added since is null. */
  private void findByValues(Part part) {
    String now = new Images(handle, part).only(plan.columnsOf(part)).of("p.id");
    mark(
        "'its values differ from those that the job left'",
        part,
        "p.change = 'updated' and "
            + (part.hasManyRows()
                ? "jsonb_strip_nulls(%s) <> jsonb_strip_nulls(h.became)".formatted(now)
                : "case when h.became is null then %1$s is not null else (%1$s @> (h.became - %2$s)) is not true end"
                    .formatted(now, part.equals(Part.NODE) ? History.BOOKKEEPING : History.LINKS)));
  }

  /**
   * Looks for later records that have changed nothing. Those of a job after some place in the order
   * count as changes. Returns how many nodes have any of the others.
   */
  private long findReloaded(long after) {
    Map<Long, String> later =
        handle
            .select(
                """
        select later.job_order, later.id from spillway.job later, spillway.job own
        where own.id = ? and later.job_order > own.job_order and later.collections && own.collections
          and later.records > 0 and later.undone_by is null and later.undo_of is null
        """,
                job.id())
            .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    LongAdder others = new LongAdder();
    if (!later.isEmpty()) {
      plan.inBatches(
          "change <> 'deleted' and not is_group and conflict is null",
          ids -> {
            Map<Long, List<Long>> byJob = newestJobs(ids);
            byJob.keySet().retainAll(later.keySet());
            byJob.forEach(
                (order, nodes) -> {
                  if (order > after) {
                    handle.execute(
                        "update pg_temp.undoing set conflict = ? where id = any(?)",
                        "loaded again by job " + later.get(order),
                        new Ids(nodes));
                  } else {
                    others.add(nodes.size());
                  }
                });
          });
    }
    return others.sum();
  }

  /** Sorts some nodes by the last job that has reached them. */
  private Map<Long, List<Long>> newestJobs(List<Long> ids) {
    Map<Long, NodeMentions> mentions = new Mentions(handle).of(ids);
    Map<Long, List<Long>> byJob = new HashMap<>();
    handle
        .select("select id, job_order from spillway.node where id = any(?)", new Ids(ids))
        .map((row, context) -> Map.entry(row.getLong(1), row.getLong(2)))
        .forEach(
            node ->
                byJob
                    .computeIfAbsent(
                        Math.max(
                            node.getValue(),
                            requireNonNull(mentions.get(node.getKey())).newest().jobOrder()),
                        order -> new ArrayList<>())
                    .add(node.getKey()));
    return byJob;
  }

  private void mark(String conflict, Part part, String condition) {
    handle.execute(
        "update pg_temp.undoing set conflict = %s where id = any(array(select p.id from %s where p.conflict is null and %s))"
            .formatted(conflict, job.with(part), condition));
  }

  private static String isPlanned(String id, String change) {
    return "exists (select from pg_temp.undoing other where other.id = %s and other.change = '%s' offset 0)"
        .formatted(id, change);
  }

  private String names(long count) {
    return handle
            .select(
                "select id, coalesce(p.key, n.name), p.collection, conflict from pg_temp.undoing p left join spillway.node n using (id) where conflict is not null order by id limit "
                    + NAMED)
            .map(
                (row, context) ->
                    "\n  "
                        + (row.getString(2) == null ? "" : Phrases.quote(row.getString(2)) + ", ")
                        + "node "
                        + row.getLong(1)
                        + (row.getString(3) == null
                            ? ""
                            : " of " + Phrases.oneLine(row.getString(3)))
                        + ": "
                        + row.getString(4))
            .collect(joining())
        + (count > NAMED ? "\n  and " + Phrases.number(count - NAMED) + " more" : "");
  }
}
