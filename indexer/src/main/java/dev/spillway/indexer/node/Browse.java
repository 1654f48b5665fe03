package dev.spillway.indexer.node;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import dev.spillway.indexer.tree.Tree;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Which children of a node are wanted, and in what order.
 *
 * @param sort one of {@link #SORTS}, with a minus before it for falling order
 * @param name a LIKE pattern for the name or key, in any letter case; null for all
 * @param added a plug-in's subtype, in the place of {@code subtype}
 */
public record Browse(
    Page.Wanted page,
    String sort,
    @Nullable Like name,
    @Nullable Subtype subtype,
    @Nullable NodeType added) {
  /** Only the first has an index, and so takes the same time in a folder of any size. */
  public static final List<String> SORTS =
      List.of("id", "name", "key", "subtype", "created", "modified");

  /** The first 25, in the order of their creation. */
  public static final Browse FIRST = new Browse(Page.Wanted.FIRST, "id", null, null);

  public Browse {
    if (!SORTS.contains(sort.replaceFirst("^-", ""))) {
      throw Failure.usage(
          "nodes cannot be sorted by "
              + Phrases.quote(sort)
              + "\n"
              + Suggestion.offer(sort, SORTS));
    }
  }

  public Browse(Page.Wanted page, String sort, @Nullable Like name, @Nullable Subtype subtype) {
    this(page, sort, name, subtype, null);
  }

  /** The same for only the subtype of some name or number; with null, for all. */
  public Browse ofType(@Nullable String type) {
    NodeType found = type == null ? null : Subtypes.added(Subtypes.numberOf(type)).orElse(null);
    return new Browse(
        page, sort, name, type == null || found != null ? null : Subtype.of(type), found);
  }

  Page<Node> of(Handle handle, long parent) {
    Node node = new Tree(handle).require(parent);
    String direction = sort.startsWith("-") ? " desc" : "";
    String column = sort.replaceFirst("^-", "");
    // With a range for the parent, only the index on both columns can give the order. The
    // planner would otherwise walk all ids from the start in search of a large folder's first
    // child.
    String where =
        "n.parent_id between %1$d and %1$d".formatted(parent)
            + (subtype == null ? "" : " and n.subtype = " + subtype.number())
            + (added == null ? "" : " and n.subtype = " + added.number())
            + (name == null ? "" : " and (n.name ilike ? or n.key collate \"default\" ilike ?)");
    Object[] values = name == null ? new Object[0] : new Object[] {name.pattern(), name.pattern()};
    String order =
        " order by "
            + switch (column) {
              case "id" -> "n.parent_id" + direction;
              case "name" ->
                  "lower(coalesce(n.name, n.key collate \"default\"))" + direction + " nulls last";
              default -> "n." + column + direction + " nulls last";
            }
            + ", n.id"
            + direction;
    List<Node> items =
        handle
            .select(
                Node.SELECT
                    + "where n.id = any(array(select n.id from spillway.node n where "
                    + where
                    + order
                    + page.sql()
                    + "))"
                    + order,
                values)
            .map((row, context) -> Node.read(row))
            .list();
    return page.of(
        items,
        name == null && subtype == null && added == null
            ? node.children()
            : handle
                .select("select count(*) from spillway.node n where " + where, values)
                .mapTo(long.class)
                .one());
  }
}
