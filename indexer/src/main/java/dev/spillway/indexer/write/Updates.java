package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RecordKind.NodeProperty;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Brings nodes that exist up to date, through staging tables. Each row is compared with what is
 * stored, and a category's row that would not change is not written.
 */
final class Updates {
  private final Sql sql;
  private final RunningJob job;
  private final RecordKind kind;
  private final List<TableRows> tables;
  private final Set<Long> changed = new HashSet<>();

  Updates(Sql sql, RunningJob job, RecordKind kind, List<TableRows> tables) {
    this.sql = sql;
    this.job = job;
    this.kind = kind;
    this.tables = tables;
  }

  /** Returns the ids of the nodes of which anything but the stamp has changed. */
  Set<Long> update(List<NodeWrite> nodes) throws SQLException {
    if (nodes.isEmpty()) {
      return changed;
    }
    nodes.sort(Comparator.comparingLong(node -> node.id));
    for (TableRows table : tables) {
      table.stage(sql, nodes);
      if (table.isSet()) {
        replaceChangedSets(table, nodes);
      } else {
        updateChangedRows(table);
      }
      sql.run("drop table pg_temp.staged");
    }
    updateNodes(nodes);
    return changed;
  }

  /**
   * A node of the collection may so far have had only other categories, and so have no row here.
   */
  private void updateChangedRows(TableRows table) throws SQLException {
    List<String> columns = table.columns();
    List<String> values = table.stagedValues("s");
    List<Long> differing = new ArrayList<>();
    sql.collectIds(
        "select s.node_id from pg_temp.staged s left join %s t on t.node_id = s.node_id where row(%s) is distinct from row(%s)"
            .formatted(table.table(), table.comparable(stored(table)), table.comparable(values)),
        differing);
    if (differing.isEmpty()) {
      return;
    }
    changed.addAll(differing);
    Set<Long> absent = new HashSet<>(differing);
    if (table.hasAttributes()) {
      String assignments =
          IntStream.range(1, columns.size())
              .mapToObj(i -> columns.get(i) + " = " + values.get(i))
              .collect(joining(", "));
      List<Long> updated = new ArrayList<>();
      sql.collectIds(
          "update %s t set %s from pg_temp.staged s where t.node_id = s.node_id and (s.node_id = any(%s)) is true returning t.node_id"
              .formatted(table.table(), assignments, Sql.array(differing)),
          updated);
      updated.forEach(absent::remove);
    }
    if (!absent.isEmpty()) {
      sql.run(table.insertFromStaged() + " where s.node_id = any(" + Sql.array(absent) + ")");
    }
  }

  private void replaceChangedSets(TableRows table, List<NodeWrite> nodes) throws SQLException {
    Set<Long> differing = new HashSet<>();
    sql.collectIds(
        """
        with arriving as (select %s from pg_temp.staged s), stored as (select %s from %s t where t.node_id = any(%s))
        select distinct node_id from ((table arriving except table stored) union all (table stored except table arriving)) d (node_id)
        """
            .formatted(
                table.comparable(table.stagedValues("s")),
                table.comparable(stored(table)),
                table.table(),
                Sql.array(nodes.stream().map(node -> node.id).toList())),
        differing);
    if (!differing.isEmpty()) {
      String ids = Sql.array(differing);
      sql.run(
          "delete from "
              + table.table()
              + " where node_id = any("
              + ids
              + "); "
              + table.insertFromStaged()
              + " where s.node_id = any("
              + ids
              + ")");
      changed.addAll(differing);
    }
  }

  /**
   * Even an unchanged node takes the new stamp, so that an older record cannot overwrite it later.
   */
  private void updateNodes(List<NodeWrite> nodes) throws SQLException {
    sql.run(
        "create temporary table staged (id bigint, job_offset bigint, line bigint, changed integer, parent_key text, name text, extended_data jsonb)");
    BinaryCopy.into(
        sql,
        "pg_temp.staged",
        List.of("id", "job_offset", "line", "changed", "parent_key", "name", "extended_data"),
        copy -> {
          for (NodeWrite node : nodes) {
            Inserts.copyProperties(
                node,
                job.ref(),
                copy.row()
                    .bigint(node.id)
                    .bigint(node.stamp.offset())
                    .bigint(node.row().line())
                    .integer(changed.contains(node.id) ? 1 : 0));
          }
        });
    StringBuilder assignments = new StringBuilder();
    if (kind.sets(NodeProperty.PARENT)) {
      new Tree(sql)
          .move(
              "select id, %d::bigint from pg_temp.staged s join spillway.node n using (id) where s.parent_key is null and n.parent_key is not null"
                  .formatted(job.folderId()));
    }
    StringBuilder differs = new StringBuilder("s.changed = 1");
    Map.of(
            NodeProperty.PARENT,
            "parent_key",
            NodeProperty.NAME,
            "name",
            NodeProperty.EXTENDED_DATA,
            "extended_data")
        .forEach(
            (property, column) -> {
              if (kind.sets(property)) {
                assignments.append(", %1$s = s.%1$s".formatted(column));
                differs.append(" or n.%1$s is distinct from s.%1$s".formatted(column));
              }
            });
    if (!kind.sets(NodeProperty.EXTENDED_DATA)) {
      // A callback may have given some.
      assignments.append(", extended_data = coalesce(s.extended_data, n.extended_data)");
      differs.append(" or s.extended_data is not null");
    }
    sql.collectIds(
        """
        with written as (
          update spillway.node n
          set job_order = %1$d, job_offset = s.job_offset, line = s.line,
              edited = case when n.edited is null or %2$s then null else n.edited end,
              modified = case when %2$s then statement_timestamp() else n.modified end%3$s
          from pg_temp.staged s where n.id = s.id
          returning n.id, n.modified)
        select id from written where modified = statement_timestamp()
        """
            .formatted(job.order(), differs, assignments),
        changed);
    sql.run("drop table pg_temp.staged");
  }

  private static List<String> stored(TableRows table) {
    return table.columns().stream().map(column -> "t." + column).toList();
  }
}
