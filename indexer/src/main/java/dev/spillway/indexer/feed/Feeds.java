package dev.spillway.indexer.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.feed.FeedChange;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.job.FeedTurns;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Looks feeds up. */
public final class Feeds {
  /** A feed in a list. */
  public record Entry(String name, int tables, long documents, Instant changed) {
    public Map<String, @Nullable Object> toJson() {
      return Json.object(
          "name",
          name,
          "tables",
          tables,
          "documents",
          documents,
          "changed",
          changed.truncatedTo(ChronoUnit.SECONDS));
    }
  }

  private final Database database;

  /** The rows of a larger table are estimated, and not counted. */
  private final long mostCounted;

  public Feeds(Database database) {
    this(database, 5_000_000);
  }

  private Feeds(Database database, long mostCounted) {
    this.database = database;
    this.mostCounted = mostCounted;
  }

  /** Counts only the rows of small tables, for those who ask again with each click. */
  public static Feeds quick(Database database) {
    return new Feeds(database, 100_000);
  }

  /** What inference remembers of a feed; no bytes if there is none. */
  public Bytes memory(String name) {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select("select memory from spillway.feed where name = ?", name)
                    .map((row, context) -> Bytes.of(row.getBytes(1)))
                    .findOne()
                    .orElse(Bytes.EMPTY));
  }

  /** The ids of all feeds' versions, by their names. */
  public Map<String, Long> versions() {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select("select name, version from spillway.feed")
                    .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
                    .collect(
                        Collectors.toMap(
                            Map.Entry::getKey,
                            Map.Entry::getValue,
                            (first, second) -> first,
                            TreeMap::new)));
  }

  public List<Entry> all() {
    return versions().keySet().stream()
        .map(
            name ->
                database.read(
                    handle -> {
                      FeedChange now = require(handle, name);
                      long documents =
                          new RegionMap(handle)
                              .find(now.kinds().get(0).category())
                              .map(category -> rows(handle, category.sqlTable()))
                              .orElse(0L);
                      return new Entry(
                          name,
                          now.tables().size(),
                          Math.abs(documents),
                          changes(handle, name).stream()
                              .map(Feed.Change::made)
                              .max(Comparator.naturalOrder())
                              .orElseThrow());
                    }))
        .toList();
  }

  /** Finds a feed that a user has named. */
  public Feed require(String name) {
    return database.read(
        handle -> {
          FeedTurns.lock(handle, name.replace('\0', '?'), false);
          FeedChange now = require(handle, name);
          Map<String, Category> categories = new HashMap<>();
          now.kinds()
              .forEach(
                  kind ->
                      new RegionMap(handle)
                          .findAndHold(kind.category())
                          .ifPresent(category -> categories.put(kind.category(), category)));
          List<Feed.Table> tables =
              now.tables().stream()
                  .filter(table -> categories.containsKey(table.address().category()))
                  .map(
                      table ->
                          describe(
                              handle,
                              table,
                              table.parent() < 0
                                  ? null
                                  : now.tables().get(table.parent()).address(),
                              categories))
                  .toList();
          return new Feed(name, now.mapping(), tables, changes(handle, name));
        });
  }

  /** The feed that some job has loaded into. */
  public Optional<String> ofJob(String job) {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select(
                        "select name from spillway.job join spillway.feed on name = feed where id = ? and admitted",
                        job)
                    .mapTo(String.class)
                    .findOne());
  }

  /** The change that has led to a feed's version. */
  public static Optional<FeedChange> definition(Handle handle, String name) {
    return handle
        .select("select definition from spillway.feed where name = ?", name.replace('\0', '?'))
        .map((row, context) -> FeedChange.read(Bytes.of(row.getBytes(1))))
        .findOne();
  }

  /** The same for a feed that a user has named. */
  public static FeedChange require(Handle handle, String name) {
    return definition(handle, name)
        .orElseThrow(
            () -> {
              List<String> names =
                  handle
                      .select("select name from spillway.feed order by 1")
                      .mapTo(String.class)
                      .list();
              return Failure.absent(
                  "there is no feed "
                      + Phrases.quote(name)
                      + "\n"
                      + (names.isEmpty()
                          ? "A load with --feed makes one."
                          : Suggestion.offer(name, names)));
            });
  }

  private static List<Feed.Change> changes(Handle handle, String name) {
    return handle
        .select(
            "select number, job_id, made, notes from spillway.feed_change where feed = ? order by number",
            name)
        .map(
            (row, context) ->
                new Feed.Change(
                    row.getInt(1),
                    row.getString(2),
                    requireNonNull(Times.instant(row, "made")),
                    List.of((String[]) row.getArray(4).getArray())))
        .list();
  }

  private Feed.Table describe(
      Handle handle,
      FeedTable table,
      FeedTable.@Nullable Address parent,
      Map<String, Category> categories) {
    Category category = requireNonNull(categories.get(table.address().category()));
    Category above = parent == null ? null : categories.get(parent.category());
    String set = table.address().set();
    Map<String, String> joins = new LinkedHashMap<>();
    if (parent != null) {
      joins.put(set.isEmpty() ? "parent_id" : "node_id", "node_id");
      Iterator<String> own = category.positions(set).iterator();
      category
          .positions(set.isEmpty() ? "" : parent.set())
          .forEach(position -> joins.put(own.next(), position));
    }
    long rows = rows(handle, category.sqlTable(set));
    return new Feed.Table(
        category.sqlTable(set),
        category.name(),
        set.isEmpty() ? requireNonNull(category.role()).label() : "set",
        table.path(),
        parent == null || above == null ? null : above.sqlTable(parent.set()),
        joins,
        table.columns().size(),
        Math.abs(rows),
        rows >= 0);
  }

  /** An estimate is negative. */
  private long rows(Handle handle, String table) {
    long estimate =
        handle
            .select(
                "select greatest(reltuples::bigint, pg_stat_get_live_tuples(oid)) from pg_class where oid = ?::regclass",
                table)
            .mapTo(long.class)
            .one();
    return estimate > mostCounted
        ? -estimate
        : handle.select("select count(*) from " + table).mapTo(long.class).one();
  }
}
