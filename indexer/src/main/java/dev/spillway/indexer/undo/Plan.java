package dev.spillway.indexer.undo;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * The temporary table {@code undoing}: the nodes that a job has changed, and what it did to each.
 * Making it locks them, with their categories and collections.
 */
final class Plan {
  private final Handle handle;
  private final Target job;
  private final List<Category> categories = new ArrayList<>();
  private final Set<List<Integer>> changedParts;
  private final Map<Part, Set<String>> columns = new HashMap<>();

  Plan(Handle handle, Target job) {
    this.handle = handle;
    this.job = job;
    this.changedParts =
        handle
            .select(
                "select distinct catid, part from spillway.history where job_order = ?",
                job.order())
            .map((row, context) -> List.of(row.getInt(1), row.getInt(2)))
            .collect(Collectors.toSet());
    lock();
    handle.execute(
        "create temporary table undoing (id bigint primary key, change text, collection text collate \"C\", key text collate \"C\", is_group boolean, conflict text) on commit drop");
    handle.execute(
        """
        insert into pg_temp.undoing
        select node_id, change, collection, key, (collection in (%s)) is true
        from spillway.changed_node left join lateral (select id from spillway.node where id = node_id for update) live on true
        where job_id = ? and case change when 'created' then live.id is not null when 'deleted' then live.id is null else true end
        """
            .formatted(Vacated.GROUPS),
        job.id());
    handle.execute("analyze pg_temp.undoing");
  }

  /** The categories in the job's history. */
  List<Category> categories() {
    return categories;
  }

  /** Those of a category's parts that the job has changed, the outer ones first. */
  List<Part> partsOf(Category category) {
    return Part.of(category).stream().filter(this::has).toList();
  }

  /** All parts that the job has changed. */
  List<Part> parts() {
    return Stream.concat(
            Stream.of(Part.NODE, Part.VERSIONS).filter(this::has),
            categories.stream().flatMap(category -> partsOf(category).stream()))
        .toList();
  }

  /** The columns of a part that the job has changed in the nodes that it has updated. */
  Set<String> columnsOf(Part part) {
    return columns.computeIfAbsent(
        part,
        unused ->
            handle
                .select(
                    "select distinct jsonb_object_keys(coalesce(h.was, h.became)) from "
                        + job.with(part)
                        + " where p.change = 'updated'")
                .mapTo(String.class)
                .set());
  }

  /** Shows the ids of the nodes {@code p} for which a condition holds, the highest first. */
  void inBatches(String condition, Consumer<List<Long>> visitor) {
    Ids.inBatches(
        handle.select("select id from pg_temp.undoing p where " + condition + " order by id desc"),
        Removal.AT_ONCE,
        visitor);
  }

  long count(String condition) {
    return handle
        .select("select count(*) from pg_temp.undoing p where " + condition)
        .mapTo(long.class)
        .one();
  }

  boolean has(Part part) {
    return changedParts.contains(List.of(part.catid(), part.number()));
  }

  /** In the order of a load. */
  private void lock() {
    handle
        .select(
            "select catname from spillway.category where catid = any(?) or catid in (select catid from spillway.history_link where job_order = ?) order by 1",
            new Ids(changedParts.stream().map(part -> (long) part.get(0)).toList()),
            job.order())
        .mapTo(String.class)
        .list()
        .forEach(name -> categories.add(new RegionMap(handle).require(name)));
    Tree tree = new Tree(handle);
    handle
        .select(
            """
        select unnest(collections) collate "C" from spillway.job where id = ?
        union select collection from spillway.history where job_order = ? and collection is not null order by 1
        """,
            job.id(),
            job.order())
        .mapTo(String.class)
        .list()
        .forEach(collection -> tree.lockCollection(collection, true));
    tree.lockShape();
  }
}
