package dev.spillway.indexer.undo;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Tree;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** Takes the records that a job has moved to its own document back to the one that they were in. */
final class Relinking {
  private static final String LINKS =
      "select id, holder, parent, document, place from pg_temp.relinking";

  private final Handle handle;
  private final Target job;
  private final History history;

  Relinking(Handle handle, Target job, History history) {
    this.handle = handle;
    this.job = job;
    this.history = history;
  }

  /** A record that has moved on since stays where it is. */
  void putBack(Category category) {
    handle.execute(
        """
        create temporary table relinking as
        select id, holder, parent, document, place from (
          select distinct on (u.id) u.*, first_value(new_holder) over (partition by u.id order by link.id desc) as last_holder
          from spillway.history_link link, unnest(nodes, holders, parents, documents, positions, new_holders) u (id, holder, parent, document, place, new_holder)
          where job_order = %d and catid = %d order by u.id, link.id) moved
        where (select parent_id = last_holder from spillway.node where id = moved.id) and exists (select from spillway.node where id = holder offset 0)
        """
            .formatted(job.order(), category.id()));
    history.beforeLinks(category, LINKS);
    handle.execute(
        "update %s t set (parent_id, document_id, position) = row(u.parent, u.document, u.place) from pg_temp.relinking u where t.node_id = u.id"
            .formatted(category.sqlTable()));
    new Tree(handle).move("select id, holder from pg_temp.relinking");
    Ids.inBatches(
        handle.select("select id from pg_temp.relinking order by id"),
        Removal.AT_ONCE,
        ids -> new Mentions(handle).withdraw(Set.copyOf(ids), job.order()));
    handle.execute("drop table pg_temp.relinking");
  }
}
