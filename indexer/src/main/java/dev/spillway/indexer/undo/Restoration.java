package dev.spillway.indexer.undo;

import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Images;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** Carries out a {@link Plan}, and keeps the history by which that can be undone in turn. */
final class Restoration {
  /**
   * SQL for the ids of the nodes that have the key or origin of a deleted one, whose history is
   * {@code h}.
   */
  static final String RIVALS =
      """
      select id from spillway.node where key = h.key and collection = h.collection
      union all select id from spillway.node where origin = h.was ->> 'origin' collate "C" and collection = h.collection
      """;

  private final Handle handle;
  private final Target job;
  private final Plan plan;
  private final History history;
  private final Callbacks callbacks;
  private final Tree tree;
  private final Removal removal;

  Restoration(Handle handle, Target job, Plan plan, History history, Callbacks callbacks) {
    this.handle = handle;
    this.job = job;
    this.plan = plan;
    this.history = history;
    this.callbacks = callbacks;
    this.tree = new Tree(handle);
    this.removal = new Removal(handle, callbacks, history);
  }

  void run() {
    handle.execute(
        "insert into pg_temp.undoing select rival.id, 'created', h.collection, h.key, p.is_group from %s, lateral (%s) rival where p.change = 'deleted' and p.conflict is not null on conflict do nothing"
            .formatted(job.with(Part.NODE), RIVALS));
    // This frees their keys. What a foreign key of the user's holds may go once the old values are
    // back.
    List<Long> held = new ArrayList<>();
    plan.inBatches(
        "change = 'created' and not is_group",
        ids -> held.addAll(removal.deleteUnlessRefused(ids).keySet()));
    bringBackNodes();
    putBackNodeValues();
    if (plan.has(Part.VERSIONS)) {
      empty(Part.VERSIONS);
      fill(Part.VERSIONS, "true");
    }
    plan.categories().forEach(this::putBack);
    plan.categories().stream()
        .filter(Category::isInGroups)
        .forEach(new Relinking(handle, job, history)::putBack);
    putBackParents();
    delete(held);
    deleteEmptyGroups();
    plan.inBatches(
        "change <> 'created'", ids -> new Mentions(handle).withdraw(Set.copyOf(ids), job.order()));
    tell(NodeCallback.Action.CREATE, "deleted");
    tell(NodeCallback.Action.UPDATE, "updated");
    forgetDeletes();
  }

  private void bringBackNodes() {
    String deleted = job.with(Part.NODE) + " where p.change = 'deleted'";
    new Images(handle, Part.NODE).insert(handle, "select p.id, h.was from " + deleted);
    history.created("select id from pg_temp.undoing where change = 'deleted'");
    handle.execute(
        """
        insert into spillway.child_count select (h.was ->> 'parent_id')::bigint, count(*) from %s group by 1;
        insert into spillway.id_range
        select collection, min(id), max(id) from (
          select collection, id, id - row_number() over (partition by collection order by id) as run from pg_temp.undoing p
          where change = 'deleted' and collection is not null
            and (select last_id >= p.id from spillway.id_range where collection = p.collection and first_id <= p.id order by first_id desc limit 1) is not true) uncovered
        group by collection, run
        """
            .formatted(deleted));
  }

  /**
   * A node keeps the stamps of a later record. If it has changed since, it now counts as changed by
   * the undo.
   */
  private void putBackNodeValues() {
    List<String> columns = History.withBookkeeping(List.copyOf(plan.columnsOf(Part.NODE)));
    history.beforeColumns(
        Part.NODE, () -> columns, "select id from pg_temp.undoing where change = 'updated'");
    new Images(handle, Part.NODE)
        .only(columns)
        .update(
            handle,
            """
        select p.id, case when p.conflict is not null then h.was - %s || jsonb_build_object('changed_by', %d, 'modified', now())
                          when (select job_order from spillway.node where id = p.id) > coalesce((h.became ->> 'job_order')::bigint, 0) then h.was - %s
                          else h.was end - 'parent_id'
        from %s where p.change = 'updated'
        """
                .formatted(
                    History.BOOKKEEPING, history.order(), History.STAMPS, job.with(Part.NODE)));
  }

  private void putBack(Category category) {
    Part own = Part.of(category, "");
    List<Part> sets = plan.partsOf(category).stream().filter(Part::hasManyRows).toList();
    for (int i = sets.size() - 1; i >= 0; i--) {
      empty(sets.get(i));
    }
    Ids.inBatches(
        handle.select(
            "select p.id from " + job.with(own) + " where p.change = 'updated' and h.was is null"),
        Removal.AT_ONCE,
        ids -> {
          history.before(category, ids);
          CategoryRows.remove(handle, category, ids);
        });
    String hasRow = "exists (select from " + own.table() + " t where t.node_id = p.id offset 0)";
    String updated = job.with(own) + " where p.change = 'updated' and h.was is not null";
    history.beforeColumns(own, () -> plan.columnsOf(own), "select p.id from " + updated);
    new Images(handle, own)
        .only(plan.columnsOf(own))
        .update(handle, "select p.id, h.was from " + updated);
    fill(own, "h.was is not null and h.became is null and not " + hasRow);
    sets.forEach(set -> fill(set, hasRow));
  }

  private void empty(Part part) {
    String ids = "select p.id from " + job.with(part) + " where p.change = 'updated'";
    history.before(part, ids);
    handle.execute("delete from " + part.table() + " where node_id = any(array(" + ids + "))");
  }

  private void fill(Part part, String condition) {
    new Images(handle, part)
        .insert(
            handle,
            "select p.id, h.was from "
                + job.with(part)
                + " where p.change <> 'created' and "
                + condition);
  }

  private void putBackParents() {
    String moves =
        """
        select p.id, coalesce((select id from spillway.node where id = (h.was ->> 'parent_id')::bigint), %d) from %s
        where p.change <> 'created' and h.was -> 'parent_id' is not null
        """
            .formatted(job.folder(), job.with(Part.NODE));
    tree.move(history, moves + " offset 0");
    Optional<Long> inItself =
        handle
            .select(
                """
        with recursive up (start, id) as (
          select parent, parent from (select distinct parent from (%s) move (id, parent)) parents
          union select start, (select parent_id from spillway.node where id = up.id) from up where id is not null)
        select start from up group by start having not bool_or((id = 2000) is true) limit 1
        """
                    .formatted(moves))
            .mapTo(Long.class)
            .findFirst();
    if (inItself.isPresent()) {
      throw Target.refusal(
          job.id(),
          "node "
              + inItself.get()
              + " would be inside itself, since it or a node above it has been moved\nMove that back first.");
    }
  }

  /** A group that still holds a record stays. */
  private void deleteEmptyGroups() {
    String empty =
        "change = 'created' and is_group and exists (select from spillway.node where id = p.id offset 0) and not exists (select from spillway.node where parent_id = p.id offset 0)";
    while (plan.count(empty) > 0) {
      plan.inBatches(empty, this::delete);
    }
    handle.execute(
        "delete from pg_temp.undoing p where change = 'created' and is_group and exists (select from spillway.node where id = p.id offset 0)");
  }

  private void delete(List<Long> ids) {
    removal
        .deleteUnlessRefused(ids)
        .forEach(
            (node, why) -> {
              throw Target.refusal(job.id(), "node " + node + " cannot be deleted: " + why);
            });
  }

  /** The old values come back as they were, so a callback can refuse them and cannot alter them. */
  private void tell(NodeCallback.Action action, String change) {
    if (!callbacks.areNone()) {
      plan.inBatches(
          "change = '" + change + "'",
          ids -> {
            List<NodeChange> changes =
                tree.find(ids).values().stream()
                    .map(
                        node ->
                            new NodeChange(
                                node.id(),
                                node.collection(),
                                node.key(),
                                node.name(),
                                node.extendedDataJson(),
                                CategoryRows.ofNode(handle, node.id())))
                    .toList();
            callbacks.beforeAll(action, changes);
            callbacks.after(action, changes, handle);
          });
    }
  }

  /**
   * Takes away what would turn records away for the job's sake, and what its nodes have left
   * behind.
   */
  private void forgetDeletes() {
    handle.execute(
        """
        delete from spillway.tombstone t using pg_temp.undoing p where p.change = 'deleted' and (t.collection, t.key) = (p.collection, p.key);
        delete from spillway.tombstone where %1$s and job_order = %2$d and edited is null;
        delete from spillway.sync where last_order = %2$d;
        delete from spillway.vacated v where %1$s and not exists (select from spillway.node where id = v.node_id offset 0);
        delete from spillway.id_range r where %1$s and last_id >= (select min(id) from pg_temp.undoing where change = 'created')
          and not exists (select from spillway.node where id between first_id and last_id and collection = r.collection offset 0)
        """
            .formatted(
                "collection in (select unnest(collections) from spillway.job where job_order = "
                    + job.order()
                    + ")",
                job.order()));
  }
}
