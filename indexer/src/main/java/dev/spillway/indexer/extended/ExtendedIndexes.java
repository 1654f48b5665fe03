package dev.spillway.indexer.extended;

import dev.spillway.common.message.Findings;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.tree.Subtypes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Notes which indexes on ExtendedData are wanted, and builds and removes them. */
public final class ExtendedIndexes {
  private final Database database;

  public ExtendedIndexes(Database database) {
    this.database = database;
  }

  /** Indexes some paths for a category or subtype. All loads and edits wait meanwhile. */
  public void add(Searchable owner, List<ExtendedPath> paths) {
    database.write(
        handle -> {
          List<String> collections = new ArrayList<>();
          if (owner.category() != null) {
            collections.add(owner.name());
            collections.addAll(
                handle
                    .select(
                        "select distinct collection from spillway.node where collection is not null and id in (select node_id from "
                            + new RegionMap(handle).require(owner.name()).sqlTable()
                            + ")")
                    .mapTo(String.class)
                    .list());
          }
          paths.forEach(path -> want(handle, owner.name(), path, collections));
          missing(handle, "owner = ?", owner.name()).forEach(index -> index.build(handle));
          return paths;
        });
  }

  /** Returns those of some paths that had an index. With null it removes all. */
  public List<ExtendedPath> remove(String owner, @Nullable List<ExtendedPath> paths) {
    List<ExtendedPath> removed =
        paths(owner).stream().filter(path -> paths == null || paths.contains(path)).toList();
    database.write(
        handle ->
            handle.execute(
                "delete from spillway.extended_index where owner = ? and path = any(?)",
                owner,
                removed.stream().map(ExtendedPath::text).toArray(String[]::new)));
    dropUnwanted();
    return removed;
  }

  /** The paths that are indexed for a category or subtype. */
  public List<ExtendedPath> paths(String owner) {
    return database.read(
        handle ->
            ExtendedIndex.where(handle, "owner = ?", owner).stream()
                .map(ExtendedIndex::path)
                .distinct()
                .toList());
  }

  /** Drops the indexes that nobody wants any more. It waits for others, and holds none up. */
  public void dropUnwanted() {
    database
        .jdbi()
        .useHandle(
            handle ->
                handle
                    .select(
                        "select relname from pg_class where relnamespace = 'spillway'::regnamespace and relkind = 'i' and starts_with(relname, ?) and relname not in (select "
                            + ExtendedIndex.NAME
                            + " from spillway.extended_index)",
                        ExtendedIndex.NAME_START)
                    .mapTo(String.class)
                    .list()
                    .forEach(
                        name ->
                            handle.execute(
                                "drop index concurrently if exists spillway."
                                    + Identifiers.quote(name))));
  }

  /** Forgets those of a category that is being dropped. */
  public static void forget(Handle handle, String category) {
    handle.execute(
        "delete from spillway.extended_index where owner = ? and subtype = ?",
        category,
        ExtendedIndex.ANY_SUBTYPE);
  }

  /** Whether all that an entry of a mapping asks for has been noted. */
  public static boolean areWanted(Handle handle, RecordKind kind) {
    return kind.indexedPaths().isEmpty()
        || ExtendedIndex.where(
                handle, "owner = ? and collection = ?", kind.category(), kind.collection())
            .stream()
            .map(ExtendedIndex::path)
            .toList()
            .containsAll(kind.indexedPaths().stream().map(ExtendedPath::new).toList());
  }

  /** Notes what an entry of a mapping asks for, to be built when its job ends. */
  public static void want(Handle handle, RecordKind kind) {
    kind.indexedPaths()
        .forEach(
            path ->
                want(handle, kind.category(), new ExtendedPath(path), List.of(kind.collection())));
  }

  /** As {@link Indexes#buildAfter}. */
  public static List<String> buildAfter(Handle handle, String job) {
    return missing(
            handle,
            "?::text || owner in (select name from spillway.job_tally where job_id = ?)",
            Findings.CATEGORY,
            job)
        .stream()
        .flatMap(
            index ->
                Indexes.refusal(handle, index.path().label(), () -> index.build(handle)).stream())
        .distinct()
        .toList();
  }

  private static List<ExtendedIndex> missing(Handle handle, String condition, Object... values) {
    return ExtendedIndex.where(handle, condition, values).stream()
        .filter(index -> !index.built())
        .toList();
  }

  /** A category can also be given by hand, to nodes that have no collection. */
  private static void want(
      Handle handle, String owner, ExtendedPath path, List<String> collections) {
    String insert =
        "insert into spillway.extended_index values (?, ?, ?, ?) on conflict do nothing";
    if (!collections.isEmpty()) {
      Stream.concat(Stream.of(""), collections.stream())
          .forEach(
              collection ->
                  handle.execute(
                      insert, owner, path.text(), collection, ExtendedIndex.ANY_SUBTYPE));
    }
    Subtypes.added(owner)
        .ifPresent(type -> handle.execute(insert, owner, path.text(), "", type.number()));
  }
}
