package dev.spillway.indexer.feed;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.feed.FeedChange;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.category.AttributeView;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryChange;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.category.OldValues;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.stamp.Mentions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Brings a feed's tables to its next version, in the caller's transaction. */
final class FeedUpgrade {

  private final Handle handle;
  private final FeedVersion version;
  private final FeedChange change;
  private final RegionMap map;

  FeedUpgrade(Handle handle, FeedVersion version, FeedChange change) {
    this.handle = handle;
    this.version = version;
    this.change = change;
    this.map = new RegionMap(handle);
  }

  void run(String job) {
    change.checkNotFrozen(version.name());
    List<RecordKind> before =
        Feeds.definition(handle, version.name()).map(FeedChange::kinds).orElse(List.of());
    refuseForeignCategories(before);
    List<String> notes = new ArrayList<>(change.notes());
    List<String> dropped = new ArrayList<>(usersIndexesAndConstraints());
    try {
      // The user may have dropped one.
      before.forEach(kind -> CategoryChange.toHold(handle, kind, kind.attributes()));
      Moves moves = new Moves(handle, change.tables());
      moves.detach();
      change.tables().forEach(table -> notes.addAll(takenOver(table)));
      change.tables().forEach(this::giveFirstTypes);
      change.kinds().forEach(kind -> CategoryChange.toHold(handle, kind, kind.attributes()));
      moves.finish();
      change.tables().forEach(this::comment);
      change.tables().stream().filter(table -> !table.newKey().isEmpty()).forEach(this::giveKeys);
    } catch (JdbiException e) {
      if (SqlErrors.passes(e)) {
        throw e;
      }
      throw Failure.input(
          "the tables of the feed "
              + version.name()
              + " cannot change as this source needs: "
              + SqlErrors.withDetail(e)
              + "\nNothing is changed. Remove what is in the way, and load again.");
    }
    dropped.removeAll(usersIndexesAndConstraints());
    dropped.forEach(name -> notes.add("your " + name + " is dropped, since its values have moved"));
    handle.execute(
        """
        insert into spillway.feed values (?, ?, ?, ?)
        on conflict (name) do update set version = excluded.version, memory = excluded.memory, definition = excluded.definition
        """,
        version.name(),
        version.id(),
        change.memory().toArray(),
        change.toBytes().toArray());
    handle.execute(
        "insert into spillway.feed_change (feed, number, job_id, notes) select ?, count(*) + 1, ?, ?::text[] from spillway.feed_change where feed = ?",
        version.name(),
        job,
        notes.toArray(String[]::new),
        version.name());
  }

  private void refuseForeignCategories(List<RecordKind> before) {
    Set<String> foreign = new HashSet<>(map.names());
    before.forEach(kind -> foreign.remove(kind.category()));
    for (RecordKind kind : change.kinds()) {
      if (foreign.contains(kind.category())) {
        throw Failure.input(
            "the feed "
                + version.name()
                + " needs the table "
                + kind.category()
                + ", which a mapping has made\nGive the feed another name, or remove that with "
                + Phrases.command("drop " + Phrases.argument(kind.category()))
                + ".");
      }
    }
  }

  /**
   * PostgreSQL drops them with their columns, and says nothing. Those for search end in " index".
   */
  private List<String> usersIndexesAndConstraints() {
    return handle
        .select(
            """
            with feed as (select oid from pg_namespace where nspname = ?)
            select 'index ' || quote_ident(relname) from pg_index join pg_class on oid = indexrelid
              where relnamespace = (table feed) and not indisprimary and relname not like '% index'
            union select 'constraint ' || quote_ident(conname) from pg_constraint
              where connamespace = (table feed) and contype in ('c', 'f')
            order by 1
            """,
            version.name())
        .mapTo(String.class)
        .list();
  }

  /** Names the columns that are new to the feed, but that an edited mapping has already filled. */
  private List<String> takenOver(FeedTable table) {
    return map.find(table.address().category()).stream()
        .flatMap(
            category ->
                table.columns().stream()
                    .filter(
                        column ->
                            column.from() == null
                                && category
                                    .region(table.address().set(), column.name())
                                    .isPresent())
                    .map(
                        column ->
                            category.sqlTable(table.address().set())
                                + "."
                                + column.name()
                                + " was there before, and keeps what another mapping has put into it"))
        .toList();
  }

  /** A column that has had only empty values is text for want of a better guess. */
  private void giveFirstTypes(FeedTable table) {
    for (FeedTable.Column column : table.columns()) {
      AttributeType type = column.firstType();
      if (type != null && table.address().equals(table.from())) {
        String name = table.address().category();
        RegionMap.lockForChange(
            handle,
            name,
            () -> retype(map.require(name), table.address().set(), column.name(), type));
        AttributeView.fill(handle, map.require(name));
      }
    }
  }

  private void retype(Category category, String set, String attribute, AttributeType type) {
    Region region = category.region(set, attribute).orElseThrow();
    ColumnType typed = new ColumnType(type, region.type().many());
    String column = Identifiers.quote(region.column());
    handle.execute("lock table " + region.sqlTable());
    if (region.type().type() == AttributeType.TEXT
        && !OldValues.exist(handle, category, region, "", "{}", "{\"\"}")
        && !handle
            .select(
                "select exists (select from %s where %s <> '')"
                    .formatted(
                        region.sqlTable(),
                        typed.many() ? "array_to_string(" + column + ", '')" : column))
            .mapTo(boolean.class)
            .one()) {
      AttributeView.empty(handle, category);
      Indexes.drop(handle, category, region);
      OldValues.convert(
          handle, category, region, value -> Moves.convert(value, region.type(), typed));
      handle.execute(
          "alter table %s alter %s type %s using %s"
              .formatted(
                  region.sqlTable(),
                  column,
                  typed.sql(),
                  Moves.convert(column, region.type(), typed)));
      handle.execute(
          "update spillway.catregionmap set type = ?, attrtype = ? where catid = ? and attrid = ?",
          type.label(),
          typed.contentServerType(),
          category.id(),
          region.attributeId());
    }
  }

  private void comment(FeedTable table) {
    Category category = map.require(table.address().category());
    handle.execute(
        "select spillway.comment(?, ?, ?::text[], ?::text[])",
        category.sqlTable(table.address().set()),
        table.path(),
        table.columns().stream()
            .map(
                column ->
                    category.region(table.address().set(), column.name()).orElseThrow().column())
            .toArray(String[]::new),
        table.columns().stream().map(FeedTable.Column::path).toArray(String[]::new));
  }

  /** Of the stored records that have one key, the newest gets it. */
  private void giveKeys(FeedTable table) {
    Category category = map.require(table.address().category());
    String parts =
        table.newKey().stream()
            .map(name -> category.region("", name).orElseThrow())
            .map(region -> region.type().asText("t." + Identifiers.quote(region.column())))
            .collect(joining(", ", "array[", "]"));
    new Mentions(handle).restampKeyless(category.name());
    handle.execute(
        """
        update spillway.node n set key = newest.key, origin = null
        from (select distinct on (k.key) o.id, k.key
              from %s t join spillway.node o on o.id = t.node_id, lateral (select %s) p (parts),
                   lateral (select case when cardinality(p.parts) = 1 then p.parts[1] else array_to_json(p.parts)::text end) k (key)
              where o.origin is not null and '' <> all(p.parts) and octet_length(k.key) <= 2000
              order by k.key, o.job_order desc, o.job_offset desc, o.id desc) newest
        where n.id = newest.id
        """
            .formatted(category.sqlTable(), parts));
  }
}
