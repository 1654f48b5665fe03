package dev.spillway.indexer.tree;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** Finds and locks nodes, inside one transaction. */
@Internal
public final class Tree {

  private final Handle handle;

  public Tree(Handle handle) {
    this.handle = handle;
  }

  /** SQL for the ids and depths of a node and all below it. */
  public static String below(long id) {
    return "with recursive below (id, depth) as (select %d::bigint, 0 union all select n.id, depth + 1 from below join spillway.node n on n.parent_id = below.id) select id, depth from below"
        .formatted(id);
  }

  /**
   * SQL for the nodes of the collections for which a condition on {@code r.collection} holds, as a
   * table called {@code n}. It reads no other node.
   */
  public static String inCollections(String condition) {
    return inRanges("spillway.id_range", condition);
  }

  /** The same for a table like {@code id_range}. */
  public static String inRanges(String ranges, String condition) {
    return "(select member.* from %s r, lateral (select * from spillway.node where id between r.first_id and r.last_id and collection = r.collection offset 0) member where %s) n"
        .formatted(ranges, condition);
  }

  public Optional<Node> find(long id) {
    return handle
        .select(Node.SELECT + "where n.id = ?", id)
        .map((row, context) -> Node.read(row))
        .findFirst();
  }

  /** Those of some nodes that exist, by their ids. */
  public Map<Long, Node> find(List<Long> ids) {
    return ids.isEmpty()
        ? Map.of()
        : handle
            .select(Node.SELECT + "where n.id = any(?)", new Ids(ids))
            .map((row, context) -> Node.read(row))
            .list()
            .stream()
            .collect(Collectors.toMap(Node::id, node -> node));
  }

  public Node require(long id) {
    return find(id).orElseThrow(() -> Failure.absent("there is no node " + id));
  }

  /** Finds a node, which no other writer can then change. */
  public Node hold(long id) {
    handle.execute("select 1 from spillway.node where id = ? for no key update", id);
    return require(id);
  }

  /** Finds a node that is to get a child of some subtype, and that nobody can then delete. */
  public Node holdAsParent(long id, int subtype) {
    handle.execute("select 1 from spillway.node where id = ? for key share", id);
    Node parent = require(id);
    if (!parent.canHold(subtype)) {
      throw Failure.input(
          "node "
              + id
              + " is "
              + Subtypes.one(parent.subtype())
              + ", which holds no "
              + (parent.isContainer() ? Subtype.label(subtype) : "other nodes"));
    }
    return parent;
  }

  /** Finds a child that is no record by its name, in any letter case. */
  public Optional<Node> child(long parent, String name) {
    return handle
        .select(
            Node.SELECT
                + "where n.parent_id = ? and n.subtype <> 30000 and lower(left(n.name, 200)) = lower(left(?, 200)) and lower(n.name) = lower(?) order by n.name = ? desc, n.id + 0 limit 1",
            parent,
            name,
            name,
            name)
        .map((row, context) -> Node.read(row))
        .findFirst();
  }

  /** The way from the root to a node, with both. */
  public List<Crumb> path(long id) {
    return handle
        .select(
            """
        with recursive up as (
          select id, parent_id, name, key, 0 as height from spillway.node where id = ?
          union all
          select n.id, n.parent_id, n.name, n.key, height + 1 from up join spillway.node n on n.id = up.parent_id)
        select id, name, key from up order by height desc
        """,
            id)
        .map((row, context) -> new Crumb(row.getLong(1), row.getString(2), row.getString(3)))
        .list();
  }

  /** Keeps out all who move nodes or give names, so that a check for cycles or twins stays true. */
  public void lockShape() {
    handle.execute("select pg_advisory_xact_lock" + AdvisoryLock.TREE_SHAPE.keys());
  }

  /** Holds a collection, alone or beside others, until the transaction ends. */
  public void lockCollection(String collection, boolean alone) {
    AdvisoryLock.COLLECTION.hold(handle, collection, alone);
  }

  /** Notes that a node has more children, or fewer. */
  public void countChildren(long parent, long more) {
    handle.execute("select spillway.count_children(%d, %d)".formatted(parent, more));
  }

  /** Notes one more child for each entry. */
  public void countChildren(List<Long> parents) {
    handle.execute(
        "select spillway.count_children(parent, count(*)) from unnest(?) parent group by parent",
        new Ids(parents));
  }

  /** Takes a run of ids for nodes of a collection, and returns the first. */
  public long newIds(String collection, int count) {
    return handle
        .select(
            "insert into spillway.id_range select ?, id, id + ? from spillway.new_node_ids(?) id returning first_id",
            collection,
            count - 1,
            count)
        .mapTo(Long.class)
        .one();
  }

  /**
   * Gives nodes other parents.
   *
   * @param moves SQL for rows of a node's id and its new parent's
   */
  public void move(String moves, Object... values) {
    handle.execute(
        """
        with moved as (
          update spillway.node n set parent_id = move.parent
          from (%s) move (id, parent) join spillway.node old using (id)
          where n.id = move.id and n.parent_id <> move.parent
          returning old.parent_id as source, move.parent as target)
        insert into spillway.child_count
        select parent, sum(more) from moved, lateral (values (source, -1), (target, 1)) change (parent, more) group by parent
        """
            .formatted(moves),
        values);
  }

  /** The same, and keeps the old parents in a job's history. */
  public void move(History history, String moves, Object... values) {
    history.beforeColumns(
        Part.NODE,
        () -> List.of("parent_id"),
        "select id from (%s) move (id, parent) join spillway.node using (id) where parent_id <> parent"
            .formatted(moves),
        values);
    move(moves, values);
  }

  /** Notes that the job at some place in the order has changed some nodes. */
  public void markChanged(long order, List<Long> nodes) {
    if (!nodes.isEmpty()) {
      handle.execute(
          "update spillway.node set changed_by = ? where id = any(?) and coalesce(changed_by, 0) < ?",
          order,
          new Ids(nodes),
          order);
    }
  }

  /** Fails if a job is loading into one of the nodes that a query finds. */
  public void checkNoJobLoadsInto(String ids) {
    Optional<String> job =
        handle
            .select(
                "select id from spillway.job where state = 'running' and folder_id in ("
                    + ids
                    + ")")
            .mapTo(String.class)
            .findFirst();
    if (job.isPresent()) {
      throw Failure.conflict(
          "job " + job.get() + " is loading into this folder\nWait for it, or cancel it.");
    }
  }
}
