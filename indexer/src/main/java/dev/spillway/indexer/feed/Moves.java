package dev.spillway.indexer.feed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.AttributeView;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.history.Expiry;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/**
 * Takes stored values to the tables that they belong in now. An element that has begun to repeat is
 * <em>split off</em> from the table that had its columns. A set inside it, or one whose rows become
 * records, moves <em>whole</em>.
 *
 * <p>For each table that gets rows, a temporary table says where each comes from ({@code old_node},
 * {@code old_at}, and the {@code item} of a list) and where it goes ({@code node}, {@code at}). The
 * two arrays hold positions.
 */
final class Moves {
  private final Handle handle;
  private final List<FeedTable> tables;
  private final RegionMap map;

  /** The categories that lose something, as they were. */
  private final Map<String, Category> old = new TreeMap<>();

  /** Takes the tables of the next version. */
  Moves(Handle handle, List<FeedTable> tables) {
    this.handle = handle;
    this.tables = tables;
    this.map = new RegionMap(handle);
  }

  /**
   * Takes what moves out of the region map, so that its names are free. Its values stay where they
   * are.
   */
  void detach() {
    for (FeedTable table : moved()) {
      String name = from(table).category();
      if (!old.containsKey(name)) {
        RegionMap.lockForChange(
            handle,
            name,
            () -> {
              handle.execute("lock table " + String.join(", ", map.require(name).tables()));
              AttributeView.empty(handle, map.require(name));
            });
        old.put(name, map.require(name));
      }
      Category category = source(table);
      List<Region> leaving =
          new ArrayList<>(
              movedColumns(table).stream().map(column -> oldRegion(table, column)).toList());
      if (!isSplitOff(table)) {
        checkNothingIsLeftIn(table);
        category.regions().stream()
            .filter(region -> region.isSet() && region.path().equals(from(table).set()))
            .forEach(leaving::add);
      }
      leaving.forEach(region -> Expiry.ofMoved(handle, category, region));
      leaving.forEach(
          region ->
              handle.execute(
                  "delete from spillway.catregionmap where catid = ? and attrid = ?",
                  category.id(),
                  region.attributeId()));
    }
  }

  /** Copies the values, once the new tables are there, and drops what they have left. */
  void finish() {
    for (FeedTable table : tables) {
      if (table.isMoved()) {
        copy(table);
      } else if (table.from() != null && table.parent() >= 0 && parent(table).isMoved()) {
        relink(table);
      }
    }
    for (FeedTable table : moved()) {
      handle.execute("drop table " + route(table));
      if (!isSplitOff(table)) {
        handle.execute("drop table " + sourceTable(table));
      } else if (tables.stream().anyMatch(other -> other.address().equals(table.from()))) {
        movedColumns(table)
            .forEach(
                column ->
                    handle.execute(
                        "alter table "
                            + sourceTable(table)
                            + " drop column "
                            + Identifiers.quote(oldRegion(table, column).column())));
      }
    }
    old.keySet().forEach(name -> AttributeView.fill(handle, map.require(name)));
  }

  /** As {@link ColumnType#convert}, and also from a text that has only ever been empty. */
  static String convert(String value, ColumnType from, ColumnType to) {
    if (from.type() != AttributeType.TEXT || to.type() == AttributeType.TEXT) {
      return to.convert(value, from);
    }
    ColumnType typed = new ColumnType(to.type(), from.many());
    return to.convert(
        (from.many() ? "array_replace(%s, '', null)::%s" : "nullif(%s, '')::%s")
            .formatted(value, typed.sql()),
        typed);
  }

  private void copy(FeedTable table) {
    Category target = map.require(table.address().category());
    String set = table.address().set();
    plan(table, target);
    List<String> columns = new ArrayList<>(List.of("node_id"));
    List<String> values = new ArrayList<>(List.of("r.node"));
    if (set.isEmpty()) {
      createNodes(table, target);
      columns.addAll(Category.LINKS);
      values.addAll(List.of("r.parent", "r.document", "r.place"));
    }
    for (String position : target.positions(set)) {
      values.add("r.at[" + columns.size() + "]");
      columns.add(position);
    }
    for (FeedTable.Column column : movedColumns(table)) {
      Region from = oldRegion(table, column);
      Region to = target.region(set, column.name()).orElseThrow();
      columns.add(to.column());
      values.add(
          list(table).isPresent()
              ? convert(
                  value(from) + "[r.item]", new ColumnType(from.type().type(), false), to.type())
              : convert(value(from), from.type(), to.type()));
      handle.execute(
          "update spillway.catregionmap set indexed = ? where catid = ? and attrid = ?",
          from.indexed(),
          target.id(),
          to.attributeId());
    }
    handle.execute(
        "insert into %s (%s) select %s from %s r join %s s on s.node_id = r.old_node and %s = r.old_at"
            .formatted(
                target.sqlTable(set),
                columns.stream().map(Identifiers::quote).collect(joining(", ")),
                String.join(", ", values),
                route(table),
                sourceTable(table),
                array("s", oldPositions(table))));
  }

  private void plan(FeedTable table, Category target) {
    List<String> positions = oldPositions(table);
    boolean split = isSplitOff(table);
    handle.execute(
        """
        create temporary table %1$s as
        select s.node_id as old_node, %2$s as old_at, g.item, p.node, %3$s as at, p.node as parent, p.document, %4$s as place
        from %5$s s join %6$s p on p.old_node = s.node_id and p.old_at = %7$s, %8$s g (item) where %9$s
        """
            .formatted(
                route(table),
                array("s", positions),
                table.address().isSet()
                    ? "p.at || " + (split ? "g.item" : "s.position")
                    : "'{}'::integer[]",
                split ? "g.item" : "s.position",
                sourceTable(table),
                routeOrTable(parent(table)),
                array("s", split ? positions : positions.subList(0, positions.size() - 1)),
                list(table)
                    .map(region -> "generate_subscripts(" + value(region) + ", 1)")
                    .orElse("generate_series(1, 1)"),
                split ? isPresent(table) : "true"));
    int count =
        table.address().isSet()
            ? 0
            : handle.select("select count(*) from " + route(table)).mapTo(int.class).one();
    if (count > 0) {
      handle.execute(
          "update %1$s r set node = ? + n.number - 1 from (select ctid as tuple, row_number() over (order by old_node, place) as number from %1$s) n where r.ctid = n.tuple"
              .formatted(route(table)),
          new Tree(handle).newIds(target.name(), count));
    }
    handle.execute("analyze " + route(table));
  }

  /**
   * Each gets the stamp of the node that had its values, and the origin that a load of the same
   * source would give it.
   */
  private void createNodes(FeedTable table, Category target) {
    handle
        .select(
            "select distinct collection from %s r join spillway.node o on o.id = r.old_node where collection is not null"
                .formatted(route(table)))
        .mapTo(String.class)
        .list()
        .forEach(new Mentions(handle)::restampKeyless);
    handle.execute(
        """
        with made as (
          insert into spillway.node (id, parent_id, created_order, job_order, job_offset, line, subtype, collection, origin)
          select r.node, r.parent, o.created_order, o.job_order, o.job_offset, o.line, 30000, case when o.collection is not null then ?::text end,
                 case when o.collection is not null then split_part(d.origin, ':', 1) || ':' || r.parent || '.' || r.place end
          from %s r join spillway.node o on o.id = r.old_node left join spillway.node d on d.id = r.document
          returning parent_id)
        insert into spillway.child_count select parent_id, count(*) from made group by parent_id
        """
            .formatted(route(table)),
        target.name());
  }

  /** Hangs records or groups under the group that has come between them and their parent. */
  private void relink(FeedTable table) {
    Category category = map.require(table.address().category());
    Expiry.ofRegrouped(handle, category);
    String own = category.sqlTable();
    String route = route(parent(table));
    new Tree(handle)
        .move(
            "select t.node_id, r.node from %s t join %s r on r.old_node = t.parent_id join spillway.node n on n.id = t.node_id and n.parent_id = t.parent_id"
                .formatted(own, route));
    handle.execute(
        """
        with linked as (update %s t set parent_id = r.node from %s r where r.old_node = t.parent_id returning t.node_id, t.parent_id, t.position)
        update spillway.node n set origin = split_part(origin, ':', 1) || ':' || linked.parent_id || '.' || linked.position
        from linked where n.id = linked.node_id and origin is not null
        """
            .formatted(own, route));
  }

  /** SQL for whether the stored row {@code s} has anything of an element that is split off. */
  private String isPresent(FeedTable table) {
    List<String> signs = new ArrayList<>(List.of("false"));
    for (FeedTable.Column column : movedColumns(table)) {
      Region region = oldRegion(table, column);
      signs.add(
          region.type().many()
              ? "cardinality(" + value(region) + ") > 0"
              : value(region) + " is not null");
    }
    for (FeedTable inner : tables) {
      if (inner.parent() < 0 || inner.from() == null || !parent(inner).equals(table)) {
        continue;
      }
      if (isSplitOff(inner)) {
        signs.add(isPresent(inner));
      } else if (inner.isMoved()) {
        List<String> outer = oldPositions(table);
        signs.add(
            "exists (select from %s i where i.node_id = s.node_id and %s = %s)"
                .formatted(
                    sourceTable(inner),
                    array("i", oldPositions(inner).subList(0, outer.size())),
                    array("s", outer)));
      } else {
        signs.add(
            "exists (select from spillway.node where parent_id = s.node_id and collection = (select catname from spillway.category where catid = %d))"
                .formatted(map.require(inner.address().category()).id()));
      }
    }
    return "(" + String.join(" or ", signs) + ")";
  }

  /** A table that is dropped may have columns that the user has added. */
  private void checkNothingIsLeftIn(FeedTable table) {
    List<String> known = new ArrayList<>(oldPositions(table));
    known.add("node_id");
    tables.stream()
        .filter(other -> from(table).equals(other.from()))
        .forEach(
            other ->
                movedColumns(other)
                    .forEach(column -> known.add(oldRegion(other, column).column())));
    Optional<String> foreign =
        handle
            .select(
                "select attname::text from pg_attribute where attrelid = ?::regclass and attnum > 0 and not attisdropped and attname::text <> all(?)",
                sourceTable(table),
                known.toArray(String[]::new))
            .mapTo(String.class)
            .findFirst();
    if (foreign.isPresent()) {
      throw Failure.input(
          "the rows of "
              + sourceTable(table)
              + " must move to another table, and its column "
              + Phrases.quote(foreign.get())
              + " is not the feed's\nNothing is changed. Keep its values elsewhere, drop it, and load again.");
    }
  }

  /** The list whose items become the rows of a table, if there is one. */
  private Optional<Region> list(FeedTable table) {
    return movedColumns(table).stream()
        .filter(column -> isSplitOff(table) && column.path().equals(table.path()))
        .map(column -> oldRegion(table, column))
        .filter(region -> region.type().many())
        .findFirst();
  }

  private String routeOrTable(FeedTable table) {
    if (table.isMoved()) {
      return "(select old_node, old_at, node, at, document from " + route(table) + ")";
    }
    Category category = map.require(table.address().category());
    return "(select node_id as old_node, %1$s as old_at, node_id as node, %1$s as at, %2$s as document from %3$s t)"
        .formatted(
            array("t", category.positions(table.address().set())),
            table.address().isSet() || !category.isInGroups() ? "node_id" : "document_id",
            category.sqlTable(table.address().set()));
  }

  private List<FeedTable> moved() {
    return tables.stream().filter(FeedTable::isMoved).toList();
  }

  private FeedTable parent(FeedTable table) {
    return tables.get(table.parent());
  }

  private boolean isSplitOff(FeedTable table) {
    return from(table).equals(parent(table).from());
  }

  private String route(FeedTable table) {
    return "pg_temp.route_" + tables.indexOf(table);
  }

  private Category source(FeedTable table) {
    return requireNonNull(old.get(from(table).category()));
  }

  private String sourceTable(FeedTable table) {
    return source(table).sqlTable(from(table).set());
  }

  private List<String> oldPositions(FeedTable table) {
    return source(table).positions(from(table).set());
  }

  private Region oldRegion(FeedTable table, FeedTable.Column column) {
    return source(table).region(from(table).set(), requireNonNull(column.from())).orElseThrow();
  }

  private static FeedTable.Address from(FeedTable table) {
    return requireNonNull(table.from());
  }

  private static List<FeedTable.Column> movedColumns(FeedTable table) {
    return table.columns().stream().filter(column -> column.from() != null).toList();
  }

  private static String value(Region region) {
    return "s." + Identifiers.quote(region.column());
  }

  private static String array(String row, List<String> columns) {
    return columns.stream()
        .map(column -> row + "." + Identifiers.quote(column))
        .collect(joining(", ", "array[", "]::integer[]"));
  }
}
