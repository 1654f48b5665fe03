package dev.spillway.indexer.history;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Deletes the history of jobs, and notes in their rows why it is gone. */
public final class Expiry {
  /** The gap of a job that never had any. */
  public static final String NOT_KEPT =
      "its mapping keeps no history\nTo keep that of later jobs, add history: 10 to the mapping.";

  private Expiry() {}

  /**
   * Runs at a job's end, for the earlier jobs of its mapping. An undo or a replay pushes none out.
   */
  public static void afterJob(Handle handle, long folder) {
    expire(
        handle,
        "its history has expired\nThe mapping's \"history\" says for how many jobs that is kept.",
        """
        folder_id = %d and finished is not null and not (undo_on_failure and state in ('failed', 'cancelled'))
        and not exists (select from spillway.job undo where undo_of = job.id and finished is null)
        and exists (
          select from spillway.job later
          where later.job_order > job.job_order and later.folder_id = job.folder_id and later.collections && job.collections
            and later.finished is not null and later.records > 0 and later.undo_of is null and later.replay_of is null
          offset greatest(job.history_depth, 1) - 1)
        for no key update skip locked
        """
            .formatted(folder));
  }

  /** Runs before a category is dropped. */
  public static void ofDropped(Handle handle, Category category) {
    expire(
        handle, "the category " + category.name() + " has been dropped since", reaches(category));
  }

  /** Runs before a feed puts a group between a category's nodes and their parents. */
  public static void ofRegrouped(Handle handle, Category category) {
    expire(handle, outgrown(category), reaches(category));
  }

  /** Runs before a feed moves the values of an attribute, or a whole set, to another table. */
  public static void ofMoved(Handle handle, Category category, Region region) {
    String rows = region.isSet() ? region.path() : region.set();
    expire(
        handle,
        outgrown(category),
        hasRow(
            Part.of(category, rows).isOfRow()
                + (rows.isEmpty()
                    ? " and coalesce(was ->> %1$s, became ->> %1$s) is not null"
                        .formatted(Identifiers.literal(region.column()))
                    : "")));
  }

  /** Deletes the history of the jobs at some places in the order. */
  public static void delete(Handle handle, List<Long> orders) {
    if (!orders.isEmpty()) {
      handle.execute(
          "delete from spillway.history where job_order = any(?); delete from spillway.history_link where job_order = any(?)",
          new Ids(orders),
          new Ids(orders));
    }
  }

  private static String outgrown(Category category) {
    return "values of "
        + category.name()
        + " have moved to another table since, as its feed has grown";
  }

  private static String reaches(Category category) {
    return "(%s or exists (select from spillway.history_link where job_order = job.job_order and catid = %d))"
        .formatted(hasRow("h.catid = " + category.id()), category.id());
  }

  private static String hasRow(String condition) {
    return "exists (select from spillway.history h where h.job_order = job.job_order and "
        + condition
        + ")";
  }

  private static void expire(Handle handle, String why, String condition) {
    delete(
        handle,
        handle
            .select(
                "update spillway.job set has_history = false, history_gap = coalesce(history_gap, ?) where id = any(array(select id from spillway.job where has_history and %s)) returning job_order"
                    .formatted(condition),
                why)
            .mapTo(Long.class)
            .list());
  }
}
