package dev.spillway.indexer.node;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.stamp.Fields;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.subtype.Field;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import dev.spillway.indexer.tree.Tree;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Creates and updates single nodes, inside one transaction, for a person or for a control file. */
@Internal
public final class Editor {
  private final Handle handle;
  private final Tree tree;
  private final Callbacks callbacks;
  private final History history;
  private final boolean byHand;

  /** For a person. */
  public Editor(Handle handle, Callbacks callbacks) {
    this(handle, callbacks, History.none(handle), true);
  }

  /** For a control file. */
  public Editor(Handle handle, Callbacks callbacks, History history) {
    this(handle, callbacks, history, false);
  }

  private Editor(Handle handle, Callbacks callbacks, History history, boolean byHand) {
    this.handle = handle;
    this.history = history;
    this.tree = new Tree(handle);
    this.callbacks = callbacks;
    this.byHand = byHand;
    // An edit by hand marks its node as edited. What an import or a callback writes has no mark.
    handle.execute(Touches.own(byHand && callbacks.areNone()));
  }

  /** Returns the new node's id. */
  public long create(long parent, int subtype, NodeEdit edit) {
    String name = edit.columns.get("name");
    if (name == null) {
      throw Failure.input("a new node needs a name");
    }
    holdCategories(edit);
    tree.lockShape();
    tree.holdAsParent(parent, subtype);
    checkName(parent, subtype, name, 0);
    check(subtype, edit, true);
    String extendedData = withFields(subtype, edit.extendedDataAfter("{}"));
    NodeChange change = new NodeChange(0, null, null, name, extendedData, edit.categories);
    callbacks.beforeAll(NodeCallback.Action.CREATE, List.of(change));
    long id =
        handle
            .select(
                "insert into spillway.node (parent_id, subtype, created_order) values (?, ?, ?) returning id",
                parent,
                subtype,
                history.order())
            .mapTo(long.class)
            .one();
    tree.countChildren(parent, 1);
    write(id, edit, change.changedExtendedData().orElse(extendedData));
    history.created("values (" + id + ")");
    change.created(id);
    callbacks.after(NodeCallback.Action.CREATE, List.of(change), handle);
    return id;
  }

  /** Says whether the node has changed. */
  public boolean update(long id, NodeEdit edit) {
    holdCategories(edit);
    if (edit.columns.containsKey("name")) {
      tree.lockShape();
    }
    Node node = tree.hold(id);
    if (edit.revision != null && !edit.revision.equals(NodeDetails.read(handle, id).revision())) {
      throw Failure.conflict(
          "node " + id + " has changed since it was read\nRead it again, and repeat the edit.");
    }
    String name = edit.columns.getOrDefault("name", node.name());
    if (!Objects.equals(name, node.name())) {
      if (name == null && !node.is(Subtype.RECORD)) {
        throw Failure.input(Subtypes.one(node.subtype()) + " needs a name");
      }
      checkName(node.parentId(), node.subtype(), name, id);
    }
    check(node.subtype(), edit, false);
    String edited = edit.extendedDataAfter(node.extendedDataJson());
    String extendedData =
        edited.equals(node.extendedDataJson()) ? edited : withFields(node.subtype(), edited);
    NodeChange change =
        new NodeChange(id, node.collection(), node.key(), name, extendedData, edit.categories);
    callbacks.beforeAll(NodeCallback.Action.UPDATE, List.of(change));
    String after = change.changedExtendedData().orElse(extendedData);
    if (byHand) {
      NodeStamps.noteEdit(handle, id, EditedFields.of(handle, edit, node, after));
    }
    history.mayChange(Part.NODE, "values (" + id + ")");
    history.mayChange(Part.VERSIONS, "values (" + id + ")");
    edit.categories
        .keySet()
        .forEach(category -> history.before(new RegionMap(handle).require(category), List.of(id)));
    boolean changed = write(id, edit, after);
    if (changed && !byHand) {
      history.changed(List.of(id));
      tree.markChanged(history.order(), List.of(id));
    }
    callbacks.after(NodeCallback.Action.UPDATE, changed ? List.of(change) : List.of(), handle);
    return changed;
  }

  /** A node that is moved by hand no longer follows the parent that its record named. */
  void move(long id, long parent, @Nullable String newName) {
    tree.lockShape();
    handle.execute("select 1 from spillway.node where id = ? for update", id);
    Node node = tree.require(id);
    tree.holdAsParent(parent, node.subtype());
    if (tree.path(parent).stream().anyMatch(crumb -> crumb.id() == id)) {
      throw Failure.input("node " + id + " cannot be moved into itself, or into what it holds");
    }
    checkName(parent, node.subtype(), newName == null ? node.name() : newName, id);
    tree.checkNoJobLoadsInto(String.valueOf(id));

    NodeEdit edit = newName == null ? new NodeEdit() : new NodeEdit().name(newName);
    NodeChange change =
        new NodeChange(
            id,
            node.collection(),
            node.key(),
            newName == null ? node.name() : newName,
            node.extendedDataJson(),
            Map.of());
    callbacks.beforeAll(NodeCallback.Action.UPDATE, List.of(change));
    // Without a name on its way, it meets no twin in the place that it leaves or comes to.
    handle.execute(
        "update spillway.node set name = null, parent_key = null, modified = now(), edited = now() where id = ?",
        id);
    tree.move("values (%d::bigint, %d::bigint)".formatted(id, parent));
    NodeStamps.noteEdit(
        handle, id, newName == null ? List.of(Fields.PARENT) : List.of(Fields.PARENT, Fields.NAME));
    edit.columns.putIfAbsent("name", node.name());
    write(id, edit, change.changedExtendedData().orElse(node.extendedDataJson()));
    callbacks.after(NodeCallback.Action.UPDATE, List.of(change), handle);
  }

  /** Records may share a name. Other nodes may not, so that a path finds one. */
  void checkName(long parent, int subtype, @Nullable String name, long own) {
    Optional<Node> twin =
        name == null || subtype == Subtype.RECORD.number()
            ? Optional.empty()
            : tree.child(parent, name).filter(other -> other.id() != own);
    if (twin.isPresent()) {
      throw Failure.conflict(
          "node "
              + parent
              + " already holds "
              + Subtypes.one(twin.get().subtype())
              + " called "
              + Phrases.quote(twin.get().title())
              + "\nChoose another name.");
    }
  }

  private void check(int subtype, NodeEdit edit, boolean isNew) {
    for (Map.Entry<String, Subtype> own :
        Map.of("url", Subtype.URL, "original_id", Subtype.SHORTCUT).entrySet()) {
      boolean has = edit.columns.get(own.getKey()) != null;
      if (subtype == own.getValue().number()
          ? !has && (isNew || edit.columns.containsKey(own.getKey()))
          : has) {
        throw Failure.input(
            Subtypes.one(subtype) + (has ? " has no " : " needs its ") + own.getKey());
      }
    }
    if (edit.upload != null && !Subtypes.hasVersions(subtype)) {
      throw Failure.input(Subtypes.one(subtype) + " has no versions\nA document does.");
    }
    List<String> fields =
        Subtypes.added(subtype).stream()
            .flatMap(type -> type.fields().stream())
            .map(Field::name)
            .toList();
    for (String field : edit.fields) {
      if (!fields.contains(field)) {
        throw Failure.usage(
            Subtypes.one(subtype)
                + " has no field "
                + Phrases.quote(field)
                + (fields.isEmpty() ? "" : "\n" + Suggestion.offer(field, fields)));
      }
    }
    String original = edit.columns.get("original_id");
    if (original != null) {
      tree.require(Long.parseLong(original));
    }
  }

  private static String withFields(int subtype, String extendedData) {
    return Subtypes.added(subtype).map(type -> type.checked(extendedData)).orElse(extendedData);
  }

  /** In the order of a load, which takes categories before nodes. */
  private void holdCategories(NodeEdit edit) {
    Stream.concat(edit.categories.keySet().stream(), edit.removedCategories.stream())
        .sorted()
        .forEach(new RegionMap(handle)::require);
  }

  private boolean write(long id, NodeEdit edit, String extendedData) {
    boolean changed = false;
    RegionMap map = new RegionMap(handle);
    for (String name : edit.removedCategories) {
      changed |= new CategoryRows(handle, map.require(name)).remove(id);
    }
    for (Map.Entry<String, Map<String, ?>> values : edit.categories.entrySet()) {
      changed |=
          new CategoryRows(handle, map.require(values.getKey())).write(id, values.getValue());
    }
    if (edit.upload != null) {
      addVersion(
          id, edit.upload, edit.columns.getOrDefault("modified", edit.columns.get("created")));
      changed = true;
    }
    changed |=
        handle.execute(
                """
        update spillway.node n
        set (name, description, url, original_id, created, modified, extended_data) = (s.name, s.description, s.url, s.original_id, s.created, s.modified, ?::jsonb),
            original_key = case when s.original_id is not distinct from n.original_id then n.original_key end
        from (select r.* from spillway.node, jsonb_populate_record(node, ?::jsonb) r where node.id = ?) s
        where n.id = s.id and (n.name, n.description, n.url, n.original_id, n.created, n.modified, coalesce(n.extended_data, '{}')::text)
          is distinct from (s.name, s.description, s.url, s.original_id, s.created, s.modified, ?::jsonb::text)
        """,
                extendedData,
                Json.write(edit.columns),
                id,
                extendedData)
            > 0;
    if (changed) {
      handle.execute(
          "update spillway.node set modified = coalesce(?::timestamptz, now()), edited = case when ? then now() end where id = ?",
          edit.columns.get("modified"),
          byHand,
          id);
    }
    return changed;
  }

  private void addVersion(long id, Upload upload, @Nullable String created) {
    handle.execute(
        """
        with numbered as (update spillway.node set version_num = coalesce(version_num, 0) + 1 where id = ? returning id, version_num)
        insert into spillway.version (node_id, number, created, file_name, mime_type, sha256, size)
        select id, version_num, coalesce(?::timestamptz, now()), ?, ?, ?, ? from numbered
        """,
        id,
        created,
        upload.fileName(),
        upload.type(),
        upload.content().sha256(),
        upload.content().size());
  }
}
