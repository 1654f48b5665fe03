package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.Fields;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Brings nodes that exist up to date, through staging tables. Each row is compared with what is
 * stored, and a category's row that would not change is not written.
 */
final class Updates {
  private static final List<String> STAGED_NODE =
      List.of(
          "id bigint",
          "job_order bigint",
          "job_offset bigint",
          "field_set bigint",
          "created_order bigint",
          "line bigint",
          "changed integer",
          "given integer",
          "changed_by bigint",
          "stamps jsonb",
          "parent_key text",
          "name text",
          "extended_data jsonb");

  private final Writing writing;
  private final Handle handle;
  private final History history;
  private final RunningJob job;
  private final boolean skipsUnchanged;
  private final Assignment assignment;
  private final List<TableRows> tables;
  private final Consumer<String> warn;
  private final Set<Long> changed = new HashSet<>();

  Updates(Writing writing, Assignment assignment, List<TableRows> tables, Consumer<String> warn) {
    this.warn = warn;
    this.writing = writing;
    this.handle = writing.handle();
    this.history = writing.history();
    this.job = writing.job();
    this.skipsUnchanged = writing.skipsUnchanged(assignment.kind());
    this.assignment = assignment;
    this.tables = tables;
  }

  /** Returns the ids of the nodes of which anything but the stamp has changed. */
  Set<Long> update(List<NodeWrite> nodes) {
    if (nodes.isEmpty()) {
      return changed;
    }
    nodes.sort(Comparator.comparingLong(node -> node.id));
    for (TableRows table : tables) {
      table.beforeLinks(history, nodes, job.folderId());
      String staged = table.stage(handle, nodes);
      if (table.isSet()) {
        replaceChangedSets(table, staged, nodes);
      } else {
        updateChangedRows(table, staged);
        table.link(handle, nodes);
      }
    }
    updateNodes(nodes);
    return changed;
  }

  /**
   * A node of the collection may so far have had only other categories, and so have no row here.
   */
  private void updateChangedRows(TableRows table, String staged) {
    List<String> columns = table.columns();
    List<String> values = table.stagedValues();
    List<Long> differing = new ArrayList<>();
    handle
        .select(
            "select s.node_id from %s s left join %s t on t.node_id = s.node_id where row(%s) is distinct from row(%s)"
                .formatted(
                    staged,
                    table.table(),
                    table.comparable(stored(table)),
                    table.comparable(values)))
        .mapTo(long.class)
        .forEach(differing::add);
    if (differing.isEmpty()) {
      return;
    }
    changed.addAll(differing);
    history.beforeColumns(
        table.part(),
        () -> differingColumns(table, staged, differing),
        "select unnest(?)",
        new Ids(differing));
    table.steady().forEach(column -> warnOfChanges(table, staged, column));
    Set<Long> absent = new HashSet<>(differing);
    if (table.hasAttributes()) {
      String assignments =
          IntStream.range(1, columns.size())
              .mapToObj(i -> columns.get(i) + " = " + values.get(i))
              .collect(joining(", "));
      List<Long> updated = new ArrayList<>();
      handle
          .select(
              "update %s t set %s from %s s where t.node_id = s.node_id and (s.node_id = any(?)) is true returning t.node_id"
                  .formatted(table.table(), assignments, staged),
              new Ids(differing))
          .mapTo(long.class)
          .forEach(updated::add);
      updated.forEach(absent::remove);
    }
    if (!absent.isEmpty()) {
      handle.execute(table.insertFrom(staged) + " where s.node_id = any(?)", new Ids(absent));
    }
  }

  private List<String> differingColumns(TableRows table, String staged, List<Long> nodes) {
    return !table.hasAttributes()
        ? List.of()
        : whichHold(
            table.differences(),
            staged
                + " s join "
                + table.table()
                + " t on t.node_id = s.node_id where (s.node_id = any(?)) is true",
            new Ids(nodes));
  }

  /** Takes what follows {@code from} in a query for the nodes that are about to change. */
  private void keepNodes(String nodes) {
    Map<String, String> differences =
        Stream.of("parent_key", "name", "extended_data")
            .collect(
                Collectors.toMap(
                    column -> column, "n.%1$s::text is distinct from s.%1$s::text"::formatted));
    history.beforeColumns(
        Part.NODE,
        () -> History.withBookkeeping(whichHold(differences, nodes)),
        "select id from " + nodes);
  }

  /** The names of those conditions that hold for any of some rows. */
  private List<String> whichHold(Map<String, String> conditions, String rows, Object... values) {
    return handle
        .select(
            "select name from unnest((select array[%s]::text[] from %s)) name where name is not null"
                .formatted(
                    conditions.entrySet().stream()
                        .map(
                            each ->
                                "case when bool_or(%s) then %s end"
                                    .formatted(each.getValue(), Identifiers.literal(each.getKey())))
                        .collect(joining(", ")),
                    rows),
            values)
        .mapTo(String.class)
        .list();
  }

  private void replaceChangedSets(TableRows table, String staged, List<NodeWrite> nodes) {
    Set<Long> differing = new HashSet<>();
    handle
        .select(
            """
        with arriving as (select %s from %s s), stored as (select %s from %s t where t.node_id = any(?))
        select distinct node_id from ((table arriving except table stored) union all (table stored except table arriving)) d (node_id)
        """
                .formatted(
                    table.comparable(table.stagedValues()),
                    staged,
                    table.comparable(stored(table)),
                    table.table()),
            new Ids(nodes.stream().map(node -> node.id).toList()))
        .mapTo(long.class)
        .forEach(differing::add);
    if (!differing.isEmpty()) {
      for (Part inner : table.othersInside()) {
        history.before(inner, differing);
        handle.execute(
            "delete from " + inner.table() + " where node_id = any(?)", new Ids(differing));
      }
      history.before(table.part(), differing);
      handle.execute(
          "delete from "
              + table.table()
              + " where node_id = any(?); "
              + table.insertFrom(staged)
              + " where s.node_id = any(?)",
          new Ids(differing),
          new Ids(differing));
      changed.addAll(differing);
    }
  }

  /**
   * Even an unchanged node takes the new stamp, so that an older record cannot overwrite it later.
   * If the job skips such nodes, a mention does that.
   */
  private void updateNodes(List<NodeWrite> nodes) {
    String staged = stage(nodes);
    List<Long> createdEarlier =
        nodes.stream().filter(node -> node.createdEarlier).map(node -> node.id).toList();
    if (assignment.setsParent()) {
      moveToFolder(
          "%s s join spillway.node n using (id) where s.parent_key is null and n.parent_key is not null"
              .formatted(staged));
    }
    if (assignment.setsGroup()) {
      moveToGroups(nodes);
    }
    if (!createdEarlier.isEmpty()) {
      // Had the jobs run in their order, this one would have made the nodes.
      moveToFolder(
          "spillway.node n where id = any(?) and parent_key is null and parent_id = (select folder_id from spillway.job where job_order >= n.created_order and collections && array[n.collection collate \"default\"] order by job_order limit 1) and stamps -> 'edits' -> '%s' is null"
              .formatted(Fields.PARENT),
          new Ids(createdEarlier));
    }
    StringBuilder assignments = new StringBuilder();
    StringBuilder differs = new StringBuilder("s.changed = 1");
    Map.of(
            "parent_key",
            assignment.setsParent(),
            "name",
            assignment.setsName(),
            "extended_data",
            assignment.setsExtendedData())
        .forEach(
            (column, sets) -> {
              if (sets) {
                assignments.append(", %1$s = s.%1$s".formatted(column));
                differs.append(" or n.%1$s is distinct from s.%1$s".formatted(column));
              }
            });
    if (!assignment.setsExtendedData()) {
      // A callback may have given some.
      assignments.append(
          ", extended_data = case when s.given = 1 then s.extended_data else n.extended_data end");
      differs.append(" or s.given = 1");
    }
    if (history.keepsValues()) {
      keepNodes(staged + " s join spillway.node n using (id) where (" + differs + ")");
    }
    // An orphan is in the folder of the job whose stamp its row has.
    String restamps =
        skipsUnchanged
            ? "(%s or (n.parent_key is not null and not exists (select from spillway.job where job_order = n.job_order and folder_id = %d)))"
                .formatted(differs, job.folderId())
            : "true";
    handle
        .select(
            """
        with written as (
          update spillway.node n
          set job_order = case when %5$s then s.job_order else n.job_order end,
              job_offset = case when %5$s then s.job_offset else n.job_offset end,
              line = case when s.line > 0 and %5$s then s.line else n.line end,
              field_set = s.field_set, stamps = s.stamps, created_order = s.created_order,
              edited = case when n.edited is null or (%1$s and (%2$s)) then null else n.edited end,
              changed_by = greatest(n.changed_by, case when %2$s then s.changed_by end, case when s.created_order < n.created_order then n.created_order end),
              modified = case when %2$s then statement_timestamp() else n.modified end%3$s
          from %4$s s
          where n.id = s.id and (%5$s or (n.field_set, n.stamps, n.created_order) is distinct from (s.field_set, s.stamps, s.created_order))
          returning n.id, n.modified)
        select id from written where modified = statement_timestamp()
        """
                .formatted(job.isNotEditedLater(), differs, assignments, staged, restamps))
        .mapTo(long.class)
        .forEach(changed::add);
  }

  private String stage(List<NodeWrite> nodes) {
    NavigableSet<Long> syncs =
        job.unfinishedSyncsBefore(
            nodes.stream().mapToLong(node -> node.stamps.newest().jobOrder()).max().orElseThrow());
    String staged = Staging.table(handle, STAGED_NODE, nodes.size());
    BinaryCopy.into(
        handle,
        staged,
        STAGED_NODE.stream().map(column -> column.split(" ", 2)[0]).toList(),
        copy -> {
          for (NodeWrite node : nodes) {
            Stamp newest = node.stamps.newest();
            copy.row()
                .bigint(node.id)
                .bigint(newest.jobOrder())
                .bigint(newest.offset())
                .bigint(node.stamps.newestFieldSet());
            copy.bigint(node.createdOrder)
                .bigint(newest.equals(node.stamp) ? node.row().line() : 0);
            copy.integer(changed.contains(node.id) ? 1 : 0)
                .integer(node.extendedData == null ? 0 : 1)
                .bigint(writing.jobOf(node.row()).ownOrder());
            Inserts.copyProperties(node, job.ref(), copy.json(node.stamps.toJson(syncs)));
          }
        });
    return staged;
  }

  /** A record that comes again belongs to its newest document. That alone is no change to it. */
  private void moveToGroups(List<NodeWrite> nodes) {
    Ids ids = new Ids(nodes.stream().map(node -> node.id).toList());
    Ids groups = new Ids(nodes.stream().map(node -> node.parentOr(job.folderId())).toList());
    Vacated.mark(
        handle,
        "select distinct parent_id from unnest(?, ?) u (id, parent) join spillway.node using (id) where parent_id <> parent",
        ids,
        groups);
    new Tree(handle).move("select * from unnest(?, ?)", ids, groups);
  }

  /** Takes what follows {@code from} in a query for the nodes. */
  private void moveToFolder(String nodes, Object... values) {
    new Tree(handle)
        .move(history, "select id, " + job.folderId() + "::bigint from " + nodes, values);
  }

  private void warnOfChanges(TableRows table, String staged, List<String> column) {
    handle
        .select(
            "select n.key, %1$s::text, %2$s::text from %3$s s join %4$s t on t.node_id = s.node_id join spillway.node n on n.id = s.node_id where %1$s::text <> %2$s::text and n.key is not null order by n.key limit 1"
                .formatted(column.get(1), "(" + column.get(2) + ")", staged, table.table()))
        .map(
            (row, context) ->
                "records with one key differ in %s, and the later has replaced the earlier: the key %s had %s, and now has %s"
                    .formatted(
                        Phrases.oneLine(column.get(0)),
                        Phrases.quote(row.getString(1)),
                        Phrases.quote(row.getString(2)),
                        Phrases.quote(row.getString(3))))
        .forEach(warn);
  }

  private static List<String> stored(TableRows table) {
    return table.columns().stream().map(column -> "t." + column).toList();
  }
}
