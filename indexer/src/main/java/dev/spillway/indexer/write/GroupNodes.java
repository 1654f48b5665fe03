package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.Placement;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nodes of the groups that rows stand in, for one transaction. A group's own row comes
 * after its records, and perhaps to another indexer. So whoever first needs its node makes it, with
 * no values, and a record never lacks its parent.
 */
final class GroupNodes {

  private record Found(long id, long document) {}

  private final Handle handle;
  private final RunningJob job;

  /** By {@link Placement#above}. */
  private final Map<String, Found> groups = new HashMap<>(Map.of("", new Found(0, 0)));

  GroupNodes(Handle handle, RunningJob job) {
    this.handle = handle;
    this.job = job;
  }

  /** Keeps other transactions from making this source's groups until this one has ended. */
  void lockCreation() {
    AdvisoryLock.GROUP_CREATION.hold(handle, job.ref().contentHash(), true);
  }

  /** Finds or makes the groups around some rows. */
  void find(List<Row> rows, Nesting nesting, Map<String, Category> categories) {
    Set<String> wanted = new HashSet<>();
    for (Row row : rows) {
      for (String above = row.placement().above();
          !groups.containsKey(above) && wanted.add(above); ) {
        above = Placement.ofInnermost(above).above();
      }
    }
    while (!wanted.isEmpty()) {
      wanted.stream()
          .filter(above -> groups.containsKey(Placement.ofInnermost(above).above()))
          .sorted()
          .collect(Collectors.groupingBy(Placement::innermost))
          .forEach(
              (group, all) ->
                  find(requireNonNull(categories.get(nesting.groups().get(group))), all));
      wanted.removeIf(groups::containsKey);
    }
  }

  /** Null unless the row's mapping has groups. */
  @Nullable GroupLink linkOf(Row row) {
    return row.kind().nesting() == null ? null : link(row.placement());
  }

  /** Notes that the groups of some rows may be left with nothing. */
  void markVacated(List<Row> rows) {
    Vacated.mark(
        handle, rows.stream().map(row -> link(row.placement()).parent()).distinct().toList());
  }

  private GroupLink link(Placement placement) {
    Found parent = requireNonNull(groups.get(placement.above()));
    return new GroupLink(parent.id(), parent.document(), placement.position());
  }

  private void find(Category category, List<String> all) {
    Map<String, String> missing = new LinkedHashMap<>();
    all.forEach(above -> missing.put(link(Placement.ofInnermost(above)).origin(job.ref()), above));
    lookUp(category, missing);
    if (!missing.isEmpty()) {
      lockCreation();
      lookUp(category, missing);
    }
    if (!missing.isEmpty()) {
      create(category, missing);
    }
  }

  /** The lock keeps the end of another job from deleting a group for being empty. */
  private void lookUp(Category category, Map<String, String> missing) {
    handle
        .select(
            "select origin, id from spillway.node where collection = ? and origin is not null and origin = any(?) for key share",
            category.name(),
            missing.keySet().toArray(String[]::new))
        .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
        .list()
        .forEach(node -> note(requireNonNull(missing.remove(node.getKey())), node.getValue()));
  }

  private void create(Category category, Map<String, String> missing) {
    long first = new Tree(handle).newIds(category.name(), missing.size());
    List<GroupLink> links =
        missing.values().stream().map(above -> link(Placement.ofInnermost(above))).toList();
    List<Long> parents =
        links.stream().map(link -> link.parent() == 0 ? job.folderId() : link.parent()).toList();
    handle.execute(
        """
        insert into spillway.node (id, parent_id, created_order, job_order, job_offset, subtype, collection, origin)
        select ? + number - 1, parent, ?, ?, ?, 30000, ?, origin from unnest(?, ?::text[]) with ordinality u (parent, origin, number)
        """,
        first,
        job.order(),
        job.order(),
        job.firstOffset(),
        category.name(),
        new Ids(parents),
        missing.keySet().toArray(String[]::new));
    handle.execute(
        "insert into "
            + category.sqlTable()
            + " (node_id) select generate_series(?::bigint, ?::bigint)",
        first,
        first + missing.size() - 1);
    Map<Long, GroupLink> made = new HashMap<>();
    for (String above : missing.values()) {
      long id = first + made.size();
      made.put(id, links.get(made.size()));
      note(above, id);
    }
    if (category.isInGroups()) {
      writeLinks(handle, category.sqlTable(), made);
    }
    new Tree(handle).countChildren(parents);
  }

  /** Sets the links of some rows that a table has, by their nodes. */
  static void writeLinks(Handle handle, String table, Map<Long, GroupLink> links) {
    handle.execute(
        """
        update %s t set (parent_id, document_id, position) = row(u.parent, u.document, u.place)
        from unnest(?, ?, ?, ?) u (id, parent, document, place)
        where t.node_id = u.id and row(t.parent_id, t.document_id, t.position) is distinct from row(u.parent, u.document, u.place)
        """
            .formatted(table),
        new Ids(links.keySet()),
        column(links, GroupLink::parent),
        column(links, GroupLink::document),
        column(links, GroupLink::position));
  }

  private static Ids column(Map<Long, GroupLink> links, Function<GroupLink, Long> part) {
    return new Ids(links.values().stream().map(part).toList());
  }

  private void note(String above, long id) {
    long document = link(Placement.ofInnermost(above)).document();
    groups.put(above, new Found(id, document == 0 ? id : document));
  }
}
