package dev.spillway.indexer.history;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Ids;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Keeps what one transaction of a job replaces. Whoever is about to change a node says so first,
 * which puts its {@link Images image} into a temporary table. {@link #flush} compares those with
 * the nodes as they are then, and keeps what differs. The nodes that the job has made are left out.
 */
public final class History {
  /** How much is kept. */
  public enum Mode {
    VALUES,
    /** Only the fact that the job has changed a node that it did not make. */
    FACT,
    NOTHING
  }

  /** The columns of a node that say which record it last had. */
  private static final List<String> STAMP_COLUMNS =
      List.of("job_order", "job_offset", "line", "field_set", "stamps", "created_order");

  /** SQL for those. */
  public static final String STAMPS = array(STAMP_COLUMNS);

  /** SQL for those, and the others that say how it came by its values. */
  public static final String BOOKKEEPING = "(" + STAMPS + " || '{modified,edited}'::text[])";

  /** SQL for the columns that link a record to its groups. */
  public static final String LINKS = array(Category.LINKS);

  private static final String MERGE =
      """
      on conflict (job_order, node_id, catid, part) do update
      set was = case when h.was is not null then coalesce(excluded.was, '{}') || h.was end,
          became = case when excluded.became is not null then coalesce(h.became, '{}') || excluded.became end
      """;

  private final Handle handle;
  private final long order;
  private final Mode mode;

  /** The parts that the temporary table has images of. */
  private final Map<Part, Images> open = new LinkedHashMap<>();

  /** The columns that those images have. */
  private final Map<Part, Set<String>> imaged = new HashMap<>();

  private final Set<Part> withLinks = new HashSet<>();
  private boolean hasValues;
  private boolean hasGap;

  /** Takes the job's own place in the order. */
  public History(Handle handle, long order, Mode mode) {
    this.handle = handle;
    this.order = order;
    this.mode = mode;
  }

  /** For changes that no job makes. */
  public static History none(Handle handle) {
    return new History(handle, 0, Mode.NOTHING);
  }

  /** The columns of a node that change when a record has changed some of its values. */
  public static List<String> withBookkeeping(List<String> values) {
    return Stream.of(values, STAMP_COLUMNS, List.of("modified", "edited", "changed_by"))
        .flatMap(List::stream)
        .toList();
  }

  private static String array(List<String> columns) {
    return "'{" + String.join(",", columns) + "}'::text[]";
  }

  /** The job's place in the order, or 0 if there is none. */
  public long order() {
    return order;
  }

  public boolean keepsValues() {
    return mode == Mode.VALUES;
  }

  /** Hears that a part of some nodes is about to change. */
  public void before(Part part, Collection<Long> nodes) {
    if (!nodes.isEmpty()) {
      before(part, "select unnest(?)", new Ids(nodes));
    }
  }

  /** The same for the nodes whose ids a query finds. */
  public void before(Part part, String ids, Object... values) {
    before(part, UnaryOperator.identity(), ids, values);
  }

  /**
   * The same if only some columns are about to change, which are asked for only if values are kept.
   */
  public void beforeColumns(
      Part part, Supplier<Collection<String>> columns, String ids, Object... values) {
    before(part, all -> all.only(columns.get()), ids, values);
  }

  private void before(Part part, UnaryOperator<Images> narrowing, String ids, Object... values) {
    if (mode != Mode.VALUES) {
      noteGap(madeByOthers(ids), values);
      return;
    }
    Images images = narrowing.apply(open.computeIfAbsent(part, unused -> new Images(handle, part)));
    imaged.computeIfAbsent(part, unused -> new HashSet<>()).addAll(images.names());
    handle.execute(
        "create temporary table if not exists images (catid integer, part integer, node_id bigint, was jsonb, primary key (catid, part, node_id)) on commit drop");
    handle.execute(
        "insert into pg_temp.images as h select %d, %d, others.id, %s from (%s) others on conflict (catid, part, node_id) do update set was = excluded.was || h.was where excluded.was is not null"
            .formatted(part.catid(), part.number(), images.of("others.id"), madeByOthers(ids)),
        values);
  }

  /** As {@link #mayChange}, for all of a category's tables. */
  public void before(Category category, Collection<Long> nodes) {
    Part.of(category).forEach(part -> mayChange(part, "select unnest(?)", new Ids(nodes)));
    if (category.isInGroups()) {
      withLinks.add(Part.of(category, ""));
    }
  }

  /** Hears of a change that may come to nothing. If it does not, {@link #changed} must follow. */
  public void mayChange(Part part, String ids, Object... values) {
    if (mode == Mode.VALUES) {
      before(part, ids, values);
    }
  }

  /** Hears that some nodes have changed. */
  public void changed(Collection<Long> nodes) {
    if (!nodes.isEmpty()) {
      noteGap(madeByOthers("select unnest(?)"), new Ids(nodes));
    }
  }

  /**
   * Hears that records are about to get other links.
   *
   * @param links SQL for rows of a node's id, its parent's, and the {@link Category#LINKS}
   */
  public void beforeLinks(Category category, String links, Object... values) {
    withLinks.add(Part.of(category, ""));
    String moving =
        """
        from (%s) u (id, holder, parent, document, place) join spillway.node n on n.id = u.id left join %s t on t.node_id = u.id
        where n.created_order <> %d and row(n.parent_id, t.parent_id, t.document_id, t.position) is distinct from row(u.holder, u.parent, u.document, u.place)
        """
            .formatted(links, category.sqlTable(), order);
    if (mode != Mode.VALUES) {
      noteGap("select " + moving, values);
      return;
    }
    hasValues |=
        handle.execute(
                """
        insert into spillway.history_link (job_order, catid, nodes, holders, parents, documents, positions, new_holders)
        select %d, %d, array_agg(n.id), array_agg(n.parent_id), array_agg(t.parent_id), array_agg(t.document_id), array_agg(t.position), array_agg(u.holder)
        %s having count(*) > 0
        """
                    .formatted(order, category.id(), moving),
                values)
            > 0;
  }

  /**
   * Lists nodes that the job has made, and that their ids and {@code created_order} would not tell.
   */
  public void created(String ids, Object... values) {
    if (mode != Mode.NOTHING) {
      handle.execute(
          "insert into spillway.history select %d, id, 0, 0, null, '{}', collection, key from (%s) made (id) join spillway.node using (id) on conflict do nothing"
              .formatted(order, ids),
          values);
    }
  }

  /** Keeps what has changed so far. It must come before any of those tables is altered. */
  public void flush() {
    // A savepoint may have taken the table with it.
    if (!open.isEmpty()
        && handle
            .select("select exists (select where to_regclass('pg_temp.images') is not null)")
            .mapTo(boolean.class)
            .one()) {
      open.forEach(this::flush);
      if (open.containsKey(Part.VERSIONS)) {
        listForVersions();
      }
      handle.execute("delete from pg_temp.images");
    }
    discard();
  }

  /** Forgets the tables as it has seen them, once all since the last flush has been rolled back. */
  public void discard() {
    open.clear();
    imaged.clear();
  }

  /** Flushes, and notes the outcome in the job's row, which that locks. */
  public void close() {
    flush();
    if (hasValues) {
      handle.execute(
          "update spillway.job set has_history = true where job_order = ? and not has_history",
          order);
    } else if (hasGap) {
      handle.execute(
          "update spillway.job set history_gap = ? where job_order = ? and history_gap is null",
          Expiry.NOT_KEPT,
          order);
    }
  }

  /** A node that has only got a new stamp has not changed, and links are kept apart. */
  private void flush(Part part, Images images) {
    boolean isNode = part.equals(Part.NODE);
    hasValues |=
        handle.execute(
                """
        insert into spillway.history as h
        select %d, node_id, catid, part, was - same, became - same, %s
        from (select h.*, case when was is null then %s else %s end as became from pg_temp.images h where %s offset 0) both_images,
             lateral (select case when was is null or became is null then '{}'
                                  else array(select key from jsonb_each(became) where (value <> was -> key) is not true) || %s end offset 0) found (same)
        where (was is null) <> (became is null) or was - same - %s <> '{}'
        %s
        """
                    .formatted(
                        order,
                        isNode ? nodes("collection") + ", " + nodes("key") : "null, null",
                        images.of("h.node_id"),
                        images.only(requireNonNull(imaged.get(part))).of("h.node_id"),
                        part.isOfRow(),
                        withLinks.contains(part) ? LINKS : "'{}'::text[]",
                        isNode ? STAMPS + " - 'edited'" : "'{}'::text[]",
                        MERGE))
            > 0;
  }

  /** SQL for a column of the node of {@code both_images}, which may be gone. */
  private static String nodes(String column) {
    return "coalesce(was ->> '%1$s', (select %1$s from spillway.node where id = node_id))"
        .formatted(column);
  }

  /** A job that comes late can give a node a version and leave no sign in its row. */
  private void listForVersions() {
    handle.execute(
        """
      insert into spillway.history
      select %1$d, id, 0, 0, '{}', '{}', collection, key from spillway.node
      where id = any(array(select node_id from pg_temp.images h where %2$s and exists (
        select from spillway.history where (job_order, node_id, catid, part) = (%1$d, h.node_id, h.catid, h.part))))
      on conflict do nothing
      """
            .formatted(order, Part.VERSIONS.isOfRow()));
  }

  private String madeByOthers(String ids) {
    return "select distinct id from (%s) given (id) where (select created_order <> %d from spillway.node where node.id = given.id)"
        .formatted(ids, order);
  }

  private void noteGap(String changed, Object... values) {
    if (mode == Mode.FACT && !hasGap) {
      hasGap = handle.select("select exists (" + changed + ")", values).mapTo(boolean.class).one();
    }
  }
}
