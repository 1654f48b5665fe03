package dev.spillway.indexer.search;

import dev.spillway.common.api.Internal;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.extended.ExtendedQueries;
import dev.spillway.indexer.extended.Searchable;
import dev.spillway.indexer.tree.Crumb;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Runs searches. */
public final class Searches {
  /** SQL for the ids of the nodes that match, each once, and the values to bind to it. */
  @Internal
  public record Matching(String sql, List<Object> values) {}

  private static final int LONGEST_VALUE = 500;

  private final Database database;

  public Searches(Database database) {
    this.database = database;
  }

  /** The hits are in the order of their ids. */
  public Page<Hit> run(Search search, Page.Wanted page) {
    return database.read(
        handle -> {
          Searchable nodes = Searchable.require(handle, search.category());
          List<Place> places = Place.of(handle, nodes, search);
          Matching matching = matching(nodes, places, search);
          // Without "materialized" the planner would walk the table by id, in the hope of an early
          // page.
          record Found(long total, List<Long> ids) {}
          Found found =
              handle
                  .select(
                      "with hit as materialized ("
                          + matching.sql()
                          + ") select (select count(*) from hit), array(select node_id from hit order by node_id"
                          + page.sql()
                          + ")",
                      matching.values().toArray())
                  .map(
                      (row, context) ->
                          new Found(row.getLong(1), List.of((Long[]) row.getArray(2).getArray())))
                  .one();
          Map<Long, List<Hit.Match>> matches =
              found.ids().isEmpty() ? Map.of() : matches(handle, places, search, found.ids());
          List<Hit> hits = new ArrayList<>();
          for (long id : found.ids()) {
            List<Crumb> path = new Tree(handle).path(id);
            if (!path.isEmpty() && matches.containsKey(id)) {
              hits.add(new Hit(path, matches.get(id)));
            }
          }
          return page.of(hits, found.total());
        });
  }

  /** All nodes of a category or of a plug-in's subtype, as hits that name no match. */
  public Page<Hit> all(String name, Page.Wanted page) {
    return database.read(
        handle -> {
          String from = " from (" + Searchable.require(handle, name).ids() + ") nodes";
          List<Hit> hits = new ArrayList<>();
          for (long id :
              handle
                  .select("select node_id" + from + " order by node_id" + page.sql())
                  .mapTo(long.class)
                  .list()) {
            List<Crumb> path = new Tree(handle).path(id);
            if (!path.isEmpty()) {
              hits.add(new Hit(path, List.of()));
            }
          }
          return page.of(hits, handle.select("select count(*)" + from).mapTo(long.class).one());
        });
  }

  /** Gives what {@code shown} makes of the fields and attributes of each hit. */
  @Internal
  public <T> Map<Long, T> values(
      String name, List<Hit> hits, Function<Map<String, Object>, T> shown) {
    return database.read(
        handle -> {
          Searchable nodes = Searchable.require(handle, name);
          CategoryRows rows =
              nodes.category() == null ? null : new CategoryRows(handle, nodes.category());
          List<Long> ids = hits.stream().map(hit -> hit.node().id()).toList();
          Map<Long, Node> typed = nodes.type() == null ? Map.of() : new Tree(handle).find(ids);
          Map<Long, T> values = new HashMap<>();
          for (long id : ids) {
            Map<String, Object> row = new HashMap<>();
            if (typed.containsKey(id)) {
              row.putAll(TypedValues.entries(typed.get(id).extendedData(), "extended_data"));
              row.keySet().retainAll(nodes.fields());
            }
            Optional.ofNullable(rows).flatMap(table -> table.read(id)).ifPresent(row::putAll);
            values.put(id, shown.apply(row));
          }
          return values;
        });
  }

  @Internal
  public static Matching matching(Handle handle, Search search) {
    Searchable nodes = Searchable.require(handle, search.category());
    return matching(nodes, Place.of(handle, nodes, search), search);
  }

  /** Each table is read once, for all its attributes. */
  private static Matching matching(Searchable nodes, List<Place> places, Search search) {
    List<ExtendedQueries.Finder> finders =
        places.stream().flatMap(place -> place.finders().stream()).toList();
    Map<String, String> tests =
        places.stream()
            .filter(place -> place.finders().isEmpty())
            .collect(
                Collectors.groupingBy(
                    Place::rows,
                    LinkedHashMap::new,
                    Collectors.mapping(
                        place -> "(" + place.test() + ")", Collectors.joining(" or "))));
    List<String> queries =
        Stream.concat(
                tests.entrySet().stream()
                    .map(
                        table ->
                            "select t.node_id from "
                                + table.getKey()
                                + " where "
                                + table.getValue()),
                finders.stream().map(ExtendedQueries.Finder::sql))
            .toList();
    boolean eachOnce =
        finders.isEmpty()
            && nodes.category() != null
            && tests.keySet().equals(Set.of(nodes.category().sqlTable() + " t"));
    return new Matching(
        String.join(
            " union ",
            eachOnce
                ? queries
                : Stream.concat(
                        queries.stream(), Stream.of("select 0::bigint as node_id where false"))
                    .toList()),
        Collections.nCopies(
            places.stream().mapToInt(Place::patterns).sum()
                + finders.stream().mapToInt(ExtendedQueries.Finder::patterns).sum(),
            search.pattern().pattern()));
  }

  private static Map<Long, List<Hit.Match>> matches(
      Handle handle, List<Place> places, Search search, List<Long> ids) {
    String query =
        IntStream.range(0, places.size())
            .mapToObj(
                i ->
                    "(select distinct on (t.node_id) t.node_id, %d, v.detail, left(v.value, %d) from %s, lateral (%s) v where t.node_id = any((table wanted)::bigint[]) and (v.value ilike :pattern) is true)"
                        .formatted(i, LONGEST_VALUE, places.get(i).rows(), places.get(i).values()))
            .collect(
                Collectors.joining(
                    " union all ",
                    "with wanted as (select :ids) select * from (",
                    ") found order by 2"));
    Map<Long, List<Hit.Match>> matches = new HashMap<>();
    handle
        .createQuery(query)
        .bind("ids", new Ids(ids))
        .bind("pattern", search.pattern().pattern())
        .map(
            (row, context) ->
                Map.entry(
                    row.getLong(1),
                    new Hit.Match(
                        places.get(row.getInt(2)).label() + row.getString(3), row.getString(4))))
        .forEach(
            match ->
                matches
                    .computeIfAbsent(match.getKey(), unused -> new ArrayList<>())
                    .add(match.getValue()));
    return matches;
  }
}
