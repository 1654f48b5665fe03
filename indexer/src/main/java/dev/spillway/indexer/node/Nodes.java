package dev.spillway.indexer.node;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import dev.spillway.indexer.tree.Tree;
import java.util.Map;
import java.util.OptionalLong;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The node API. Each call is one transaction, and ranks as a job submitted at that moment. What
 * cannot be done is a {@link Failure}. Safe for several threads.
 */
public final class Nodes {
  private final Database database;
  private final Callbacks callbacks;

  /** Uses the callbacks on the class path. */
  public Nodes(Database database) {
    this(database, Callbacks.installed());
  }

  public Nodes(Database database, Callbacks callbacks) {
    this.database = database;
    this.callbacks = callbacks;
  }

  public NodeDetails get(long id) {
    return database.read(handle -> NodeDetails.read(handle, id));
  }

  /** Finds the id of a loaded node by its key. */
  public OptionalLong find(String collection, String key) {
    long id =
        database.read(
            handle ->
                handle
                    .select(
                        "select id from spillway.node where collection = ? and key = ?",
                        collection,
                        key)
                    .mapTo(long.class)
                    .findFirst()
                    .orElse(0L));
    return id == 0 ? OptionalLong.empty() : OptionalLong.of(id);
  }

  public Page<Node> browse(long id, Browse wanted) {
    return database.read(handle -> wanted.of(handle, id));
  }

  /** Describes a node's properties, actions and roles, well enough to draw forms for them. */
  public NodeInfo info(long id) {
    return NodeInfo.of(get(id), new Categories(database).all());
  }

  public NodeDetails create(long parent, Subtype subtype, NodeEdit edit) {
    return create(parent, subtype.label(), edit);
  }

  /** Takes the name or number of any subtype, a plug-in's too. */
  public NodeDetails create(long parent, String subtype, NodeEdit edit) {
    int number = Subtypes.numberOf(subtype);
    return database.write(
        handle -> NodeDetails.read(handle, editor(handle).create(parent, number, edit)));
  }

  /** Runs an action that a plug-in has given the node's subtype, or one of its roles. */
  public ActionResult perform(long id, String action, Map<String, ?> parameters) {
    return database.write(handle -> ActionRun.perform(handle, callbacks, id, action, parameters));
  }

  public NodeDetails update(long id, NodeEdit edit) {
    return database.write(
        handle -> {
          editor(handle).update(id, edit);
          return NodeDetails.read(handle, id);
        });
  }

  /** Takes a new name, or null. */
  public NodeDetails move(long id, long parent, @Nullable String name) {
    checkNotRoot(id, "moved");
    return database.write(
        handle -> {
          editor(handle).move(id, parent, checked(name));
          return NodeDetails.read(handle, id);
        });
  }

  /**
   * Copies a node with its categories, its versions and all that it holds, and returns the copy.
   */
  public NodeDetails copy(long id, long parent, @Nullable String name) {
    checkNotRoot(id, "copied");
    return database.write(
        handle ->
            NodeDetails.read(
                handle, new Copier(handle, callbacks).copy(id, parent, checked(name))));
  }

  /**
   * Returns how many nodes were deleted.
   *
   * @param recursive whether a node that holds others may go, and they with it
   */
  public long delete(long id, boolean recursive) {
    checkNotRoot(id, "deleted");
    return database.write(
        handle -> {
          Tree tree = new Tree(handle);
          tree.lockShape();
          handle.execute(Touches.own(callbacks.areNone()));
          handle.execute("select 1 from spillway.node where id = ? for update", id);
          Node node = tree.require(id);
          if (!recursive
              && handle
                  .select("select exists (select from spillway.node where parent_id = ?)", id)
                  .mapTo(boolean.class)
                  .one()) {
            throw Failure.conflict(
                "node "
                    + id
                    + " holds "
                    + Phrases.count(node.children(), "node")
                    + "\nTo delete those too, ask for a recursive delete.");
          }
          return new Removal(handle, callbacks).deleteAll(Tree.below(id), Times.now(handle));
        });
  }

  /** Gives a node a category that it does not have. */
  public NodeDetails addCategory(long id, String category, Map<String, ?> values) {
    return changeCategory(id, category, false, new NodeEdit().category(category, values));
  }

  /** Sets some attributes of a category that a node has. */
  public NodeDetails updateCategory(long id, String category, Map<String, ?> values) {
    return changeCategory(id, category, true, new NodeEdit().category(category, values));
  }

  public NodeDetails removeCategory(long id, String category) {
    return changeCategory(id, category, true, new NodeEdit().withoutCategory(category));
  }

  public NodeDetails addVersion(long id, Upload content) {
    return update(id, new NodeEdit().version(content));
  }

  private NodeDetails changeCategory(long id, String name, boolean expected, NodeEdit edit) {
    return database.write(
        handle -> {
          CategoryRows rows = new CategoryRows(handle, new RegionMap(handle).require(name));
          new Tree(handle).hold(id);
          if (rows.read(id).isPresent() != expected) {
            throw expected
                ? Failure.absent(
                    "node " + id + " does not have the category " + name + "\nAdd it first.")
                : Failure.conflict(
                    "node " + id + " has the category " + name + " already\nUpdate it instead.");
          }
          editor(handle).update(id, edit);
          return NodeDetails.read(handle, id);
        });
  }

  private Editor editor(Handle handle) {
    return new Editor(handle, callbacks);
  }

  private static @Nullable String checked(@Nullable String name) {
    return name == null || name.isBlank()
        ? null
        : TypedValues.text(AttributeType.TEXT, name, "name");
  }

  private static void checkNotRoot(long id, String done) {
    if (id == Node.ROOT) {
      throw Failure.input("the root cannot be " + done);
    }
  }
}
