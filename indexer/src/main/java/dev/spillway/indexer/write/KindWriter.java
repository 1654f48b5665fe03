package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Record;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.stamp.FieldSet;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Writes rows of one kind, each to a node of its own, and tells the callbacks. */
final class KindWriter {
  private final Writing writing;
  private final Handle handle;
  private final Callbacks callbacks;
  private final History history;
  private final Identity identity;
  private final Map<String, Category> categories;
  private final Written written;

  /** Takes where to put its warnings. */
  KindWriter(
      Writing writing, Identity identity, Map<String, Category> categories, Written written) {
    this.writing = writing;
    this.handle = writing.handle();
    this.callbacks = writing.callbacks();
    this.history = writing.history();
    this.identity = identity;
    this.categories = categories;
    this.written = written;
  }

  /**
   * Whether the last of several such rows for one key does all that they would. Versions add up, a
   * callback may refuse the last, and a steady attribute may differ.
   */
  boolean mayFold(RecordKind kind) {
    return callbacks.areNone()
        && kind.properties().isEmpty()
        && kind.attributes().stream().noneMatch(Attribute::steady);
  }

  /** Returns the ids of the nodes that existed and have changed. */
  Set<Long> write(RecordKind kind, List<NodeWrite> nodes) {
    if (kind.action() == RecordKind.Action.DELETE) {
      return new Deletes(writing).deleteKeys(identity.collection(), nodes);
    }
    Set<Long> changed = new HashSet<>();
    for (Map.Entry<Set<String>, List<NodeWrite>> alike :
        nodes.stream().collect(Collectors.groupingBy(node -> node.lost)).entrySet()) {
      changed.addAll(write(new Assignment(kind, alike.getKey()), alike.getValue()));
    }
    return changed;
  }

  private Set<Long> write(Assignment assignment, List<NodeWrite> nodes) {
    RecordKind kind = assignment.kind();
    FieldSet fields = writing.fieldSets().of(kind);
    List<TableRows> tables =
        TableRows.of(assignment, requireNonNull(categories.get(kind.category())));
    List<NodeWrite> absent = new ArrayList<>(nodes.size());
    List<NodeWrite> present = new ArrayList<>();
    for (NodeWrite node : nodes) {
      (node.id == 0 ? absent : present).add(node);
    }
    boolean setsNothing = assignment.lost().containsAll(fields.fields());
    Map<NodeWrite, NodeChange> creates = before(NodeCallback.Action.CREATE, assignment, absent);
    Map<NodeWrite, NodeChange> updates =
        before(NodeCallback.Action.UPDATE, assignment, setsNothing ? List.of() : present);
    SubtypeFields.check(assignment, nodes);
    if (assignment.setsExtendedData()) {
      shareExtendedData(
          fields, present.stream().filter(node -> node.stamps.sharesExtendedData()).toList());
    }
    new Inserts(handle, writing.job(), identity, tables).insert(absent, fields.id());
    if (!writing.job().ref().rules().replayOf().isEmpty()) {
      history.created("select unnest(?)", ids(absent));
    }
    if (!kind.properties().isEmpty()) {
      history.mayChange(Part.NODE, "select unnest(?)", ids(present));
      history.mayChange(Part.VERSIONS, "select unnest(?)", ids(present));
    }
    Set<Long> changed =
        new Updates(writing, assignment, tables, text -> written.warn(text, 1)).update(present);
    if (!kind.properties().isEmpty()) {
      Set<Long> inProperties = new NodeProperties(handle, assignment).write(nodes);
      new Tree(handle)
          .markChanged(
              history.order(),
              present.stream().map(node -> node.id).filter(inProperties::contains).toList());
      changed.addAll(inProperties);
      if (writing.skipsUnchanged(kind)) {
        writing
            .mentions()
            .restamp(
                present.stream()
                    .filter(node -> inProperties.contains(node.id))
                    .collect(Collectors.toMap(node -> node.id, node -> node.stamps.newest())),
                "true");
      }
    }
    history.changed(changed);
    creates.forEach((node, change) -> change.created(node.id));
    callbacks.after(NodeCallback.Action.CREATE, List.copyOf(creates.values()), handle);
    callbacks.after(
        NodeCallback.Action.UPDATE,
        updates.values().stream().filter(change -> changed.contains(change.id())).toList(),
        handle);
    return changed;
  }

  /**
   * Adds to each row's ExtendedData what other categories, and later edits, have put into its
   * node's.
   */
  private void shareExtendedData(FieldSet giver, List<NodeWrite> nodes) {
    if (nodes.isEmpty()) {
      return;
    }
    Map<Long, Node> stored = stored(nodes);
    Set<String> existing = Set.copyOf(new RegionMap(handle).names());
    for (NodeWrite node : nodes) {
      node.stamps.forgetDropped(existing);
      node.extendedData =
          node.stamps.extendedData(
              requireNonNull(stored.get(node.id)).extendedDataJson(),
              giver,
              requireNonNullElse(
                  node.extendedData != null
                      ? node.extendedData
                      : RowRecords.text(node.row().unpack(), RowRecords.EXTENDED_DATA),
                  "{}"),
              writing.job().rank(),
              key ->
                  written.warn(
                      "two categories of one node give ExtendedData the entry "
                          + Phrases.quote(key)
                          + ", and it shows only the later one\nTo keep both in sight, make it an attribute.",
                      1));
    }
  }

  private Map<NodeWrite, NodeChange> before(
      NodeCallback.Action action, Assignment assignment, List<NodeWrite> nodes) {
    if (callbacks.areNone() || nodes.isEmpty()) {
      return Map.of();
    }
    Map<Long, Node> stored = stored(nodes);
    Map<NodeWrite, NodeChange> changes = new LinkedHashMap<>();
    nodes.forEach(node -> changes.put(node, change(assignment, node, stored.get(node.id))));
    callbacks.before(action, List.copyOf(changes.values()));
    RefusedRows.throwIfAny(nodes, node -> requireNonNull(changes.get(node)).refusal());
    changes.forEach(
        (node, change) -> node.extendedData = change.changedExtendedData().orElse(null));
    return changes;
  }

  private static Ids ids(List<NodeWrite> nodes) {
    return new Ids(nodes.stream().map(node -> node.id).toList());
  }

  private Map<Long, Node> stored(List<NodeWrite> nodes) {
    return new Tree(handle)
        .find(nodes.stream().map(node -> node.id).filter(id -> id != 0).toList());
  }

  private NodeChange change(Assignment assignment, NodeWrite node, @Nullable Node stored) {
    Record row = node.row().unpack();
    Map<String, Object> attributes = RowRecords.attributes(assignment.kind(), row);
    attributes.keySet().removeIf(attribute -> !assignment.setsAttribute(attribute));
    return new NodeChange(
        node.id,
        identity.collection(),
        identity.keyed() ? node.identity : null,
        stored == null || assignment.setsName()
            ? RowRecords.text(row, RowRecords.NAME)
            : stored.name(),
        stored == null || assignment.setsExtendedData()
            ? RowRecords.text(row, RowRecords.EXTENDED_DATA)
            : stored.extendedDataJson(),
        Map.of(assignment.kind().category(), attributes));
  }
}
