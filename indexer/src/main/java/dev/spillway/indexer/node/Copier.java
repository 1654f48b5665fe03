package dev.spillway.indexer.node;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.Nesting;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Copies a node and all below it, a batch at a time. A copy belongs to no collection, so no load
 * touches it.
 */
final class Copier {
  private static final int AT_ONCE = 1000;

  private final Handle handle;
  private final Callbacks callbacks;
  private final Tree tree;
  private final List<Category> categories = new ArrayList<>();

  Copier(Handle handle, Callbacks callbacks) {
    this.handle = handle;
    this.callbacks = callbacks;
    this.tree = new Tree(handle);
  }

  /** Returns the id of the copy. */
  long copy(long id, long parent, @Nullable String newName) {
    RegionMap map = new RegionMap(handle);
    map.names().stream().sorted().forEach(name -> map.findAndHold(name).ifPresent(categories::add));
    tree.lockShape();
    Node node = tree.hold(id);
    tree.holdAsParent(parent, node.subtype());
    if (tree.path(parent).stream().anyMatch(crumb -> crumb.id() == id)) {
      throw Failure.input("node " + id + " cannot be copied into itself, or into what it holds");
    }
    String name =
        newName != null || node.name() != null
            ? (newName != null ? newName : node.name())
            : node.key();
    new Editor(handle, callbacks).checkName(parent, node.subtype(), name, 0);
    Map<Long, Long> top = copyBatch(List.of(node), Map.of(node.parentId(), parent), name);
    // Each entry has the copies of some nodes whose children are still to be copied.
    for (Deque<Map<Long, Long>> parents = new ArrayDeque<>(List.of(top)); !parents.isEmpty(); ) {
      Map<Long, Long> copies = parents.pop();
      for (List<Node> batch = children(copies, 0, 0); !batch.isEmpty(); ) {
        Map<Long, Long> made = copyBatch(batch, copies, null);
        batch.stream()
            .filter(child -> child.children() == 0)
            .forEach(leaf -> made.remove(leaf.id()));
        if (!made.isEmpty()) {
          parents.push(made);
        }
        Node last = batch.get(batch.size() - 1);
        batch = children(copies, last.parentId(), last.id());
      }
    }
    return requireNonNull(top.get(id));
  }

  private List<Node> children(Map<Long, Long> parents, long afterParent, long afterId) {
    return handle
        .select(
            Node.SELECT
                + "where n.parent_id = any(?) and (n.parent_id, n.id) > (%d, %d) order by n.parent_id, n.id limit %d for share of n"
                    .formatted(afterParent, afterId, AT_ONCE),
            new Ids(parents.keySet()))
        .map((row, context) -> Node.read(row))
        .list();
  }

  private Map<Long, Long> copyBatch(
      List<Node> nodes, Map<Long, Long> parents, @Nullable String name) {
    List<NodeChange> changes =
        nodes.stream()
            .map(
                node ->
                    new NodeChange(
                        0,
                        null,
                        null,
                        name != null ? name : node.name() != null ? node.name() : node.key(),
                        node.extendedDataJson(),
                        Map.of()))
            .toList();
    callbacks.beforeAll(NodeCallback.Action.CREATE, changes);
    long first =
        handle.select("select spillway.new_node_ids(?)", nodes.size()).mapTo(long.class).one();
    Map<Long, Long> copies = new LinkedHashMap<>();
    for (int i = 0; i < nodes.size(); i++) {
      copies.put(nodes.get(i).id(), first + i);
      changes.get(i).created(first + i);
    }

    handle.execute(
        """
        with made as (
          insert into spillway.node (id, parent_id, subtype, name, extended_data, description, url, original_id, version_num, edited)
          select copy, parent, subtype, c.name, coalesce(changed::jsonb, extended_data), description, url, original_id, version_num, now()
          from unnest(?, ?, ?, ?::text[], ?::text[]) c (id, copy, parent, name, changed) join spillway.node using (id)
          returning parent_id)
        insert into spillway.child_count select parent_id, count(*) from made group by parent_id
        """,
        new Ids(copies.keySet()),
        new Ids(copies.values()),
        new Ids(nodes.stream().map(node -> parents.get(node.parentId())).toList()),
        changes.stream().map(NodeChange::name).toArray(String[]::new),
        changes.stream()
            .map(change -> change.changedExtendedData().orElse(null))
            .toArray(String[]::new));
    copyRows(
        "spillway.version",
        Stream.of("number", "created", "file_name", "mime_type", "sha256", "size"),
        copies);
    for (Category category : categories) {
      for (String table : category.tables()) {
        copyRows(
            table,
            category.regions().stream()
                .filter(region -> region.sqlTable().equals(table))
                .flatMap(
                    region ->
                        region.isSet()
                            ? category.positions(region.path()).stream()
                            : Stream.of(region.column())),
            copies);
      }
      if (category.isInGroups()) {
        link(category, copies);
      }
    }
    callbacks.after(NodeCallback.Action.CREATE, changes, handle);
    return copies;
  }

  /** A copy is joined to the groups that it is in now. */
  private void link(Category category, Map<Long, Long> copies) {
    String documents =
        categories.stream()
            .filter(other -> other.role() == Nesting.Role.DOCUMENT)
            .map(other -> "select node_id from " + other.sqlTable() + " union all ")
            .collect(Collectors.joining());
    handle.execute(
        """
    update %1$s t set parent_id = n.parent_id, position = original.position, document_id = (
      with recursive up (id) as (select n.parent_id union select parent_id from spillway.node join up using (id))
      select id from up where id in (%2$s select null) limit 1)
    from unnest(?, ?) c (id, copy) join spillway.node n on n.id = c.copy join %1$s original on original.node_id = c.id
    where t.node_id = c.copy
    """
            .formatted(category.sqlTable(), documents),
        new Ids(copies.keySet()),
        new Ids(copies.values()));
  }

  private void copyRows(String table, Stream<String> columns, Map<Long, Long> copies) {
    List<String> quoted = columns.map(Identifiers::quote).toList();
    handle.execute(
        "insert into %1$s (node_id%2$s) select c.copy%3$s from unnest(?, ?) c (id, copy) join %1$s t on t.node_id = c.id"
            .formatted(
                table,
                quoted.stream().map(column -> ", " + column).collect(Collectors.joining()),
                quoted.stream().map(column -> ", t." + column).collect(Collectors.joining())),
        new Ids(copies.keySet()),
        new Ids(copies.values()));
  }
}
