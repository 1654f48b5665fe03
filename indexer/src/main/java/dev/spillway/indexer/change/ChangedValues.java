package dev.spillway.indexer.change;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.history.Images;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.tree.Subtype;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.Oid;
import org.postgresql.jdbc.PgArray;

/**
 * Finds the old and new values of some nodes that a job has changed. Those of a new node are not in
 * the job's history. They are the node's values now, with each later job's changes taken back.
 */
final class ChangedValues {
  private static final Map<String, AttributeType> PROPERTIES =
      new TreeMap<>(
          Map.of(
              "name",
              AttributeType.TEXT,
              "description",
              AttributeType.TEXT,
              "url",
              AttributeType.TEXT,
              "parent_id",
              AttributeType.INTEGER,
              "subtype",
              AttributeType.INTEGER,
              "original_id",
              AttributeType.INTEGER,
              "extended_data",
              AttributeType.JSON));
  private static final Map<String, AttributeType> OF_A_VERSION =
      new TreeMap<>(
          Map.of(
              "number",
              AttributeType.INTEGER,
              "file_name",
              AttributeType.TEXT,
              "mime_type",
              AttributeType.TEXT,
              "sha256",
              AttributeType.TEXT,
              "size",
              AttributeType.INTEGER));

  /** What is no news in a node that has come or gone. */
  private static final Map<String, Object> USUAL =
      Map.of("subtype", (long) Subtype.RECORD.number(), "extended_data", new Json.Raw("{}"));

  private record Place(long node, int catid, int part) {}

  /** Two images; one of a row that is absent is null. */
  private record Pair(@Nullable Assoc before, @Nullable Assoc after) {}

  private final Handle handle;
  private final long order;
  private final Instant rank;
  private final Map<Place, Pair> images = new HashMap<>();

  ChangedValues(Handle handle, String job) {
    this.handle = handle;
    Map.Entry<Long, Instant> found =
        handle
            .select(
                "select job_order, least(submitted, known) as rank from spillway.job where id = ?",
                job)
            .map(
                (row, context) ->
                    Map.entry(row.getLong(1), requireNonNull(Times.instant(row, "rank"))))
            .one();
    this.order = found.getKey();
    this.rank = found.getValue();
  }

  List<Change> of(List<Changes.Listed> nodes) {
    Map<Boolean, List<Long>> created =
        nodes.stream()
            .collect(
                Collectors.partitioningBy(
                    node -> node.kind() == Change.Kind.CREATED,
                    Collectors.mapping(Changes.Listed::id, Collectors.toList())));
    history("job_order = " + order, requireNonNull(created.get(false)))
        .forEach(row -> images.put(row.getKey(), row.getValue()));
    addCreated(requireNonNull(created.get(true)));
    Set<Integer> catids =
        images.keySet().stream().map(Place::catid).collect(Collectors.toCollection(HashSet::new));
    nodes.forEach(node -> catids.add(node.catid()));
    List<Category> categories = new RegionMap(handle).withIds(catids);
    return nodes.stream().map(node -> change(node, categories)).toList();
  }

  private void addCreated(List<Long> nodes) {
    if (nodes.isEmpty()) {
      return;
    }
    List<Part> parts = new ArrayList<>(List.of(Part.NODE, Part.VERSIONS));
    RegionMap.ofNodes(handle, nodes).forEach(category -> parts.addAll(Part.of(category)));
    for (Part part : parts) {
      handle
          .select(
              "select given.id, %s::text from unnest(?) given (id)"
                  .formatted(new Images(handle, part).of("given.id")),
              new Ids(nodes))
          .map(
              (row, context) ->
                  Map.entry(
                      new Place(row.getLong(1), part.catid(), part.number()),
                      new Pair(null, parse(row.getString(2)))))
          .forEach(row -> images.put(row.getKey(), row.getValue()));
    }
    for (Map.Entry<Place, Pair> later : history("has_history and job_order > " + order, nodes)) {
      Assoc was = later.getValue().before();
      Assoc now = images.getOrDefault(later.getKey(), new Pair(null, null)).after();
      if (was != null && now != null) {
        was.asMap().forEach(now::put);
      } else {
        images.put(later.getKey(), new Pair(null, was));
      }
    }
  }

  /** The rows that some jobs have for some nodes, the last job's first. */
  private List<Map.Entry<Place, Pair>> history(String jobs, List<Long> nodes) {
    return handle
        .select(
            "select node_id, catid, part, was::text, became::text from spillway.history where job_order = any(array(select job_order from spillway.job where %s)) and node_id = any(?) order by job_order desc"
                .formatted(jobs),
            new Ids(nodes))
        .map(
            (row, context) ->
                Map.entry(
                    new Place(row.getLong(1), row.getInt(2), row.getInt(3)),
                    new Pair(parse(row.getString(4)), parse(row.getString(5)))))
        .list();
  }

  private Change change(Changes.Listed node, List<Category> categories) {
    Map<String, Change.Difference> attributes = new LinkedHashMap<>();
    String own = null;
    for (Category category : categories) {
      own = category.id() == node.catid() ? category.name() : own;
      String prefix = category.id() == node.catid() ? "" : category.name() + ".";
      for (Region region : category.regions()) {
        if (region.isSet()) {
          put(
              attributes,
              prefix + region.path(),
              pair(node, category.id(), region.attributeId()),
              image -> rows(image, row -> members(category, region, row)));
        } else if (region.set().isEmpty()) {
          put(
              attributes,
              prefix + region.path(),
              pair(node, category.id(), category.partNumber("")),
              image -> value(image, region.column(), region.type()));
        }
      }
    }
    Map<String, Change.Difference> properties = new LinkedHashMap<>();
    Pair row = pair(node, Part.NODE.catid(), Part.NODE.number());
    PROPERTIES.forEach(
        (name, type) ->
            put(properties, name, row, image -> value(image, name, new ColumnType(type, false))));
    put(
        properties,
        "versions",
        pair(node, Part.VERSIONS.catid(), Part.VERSIONS.number()),
        image -> rows(image, this::version));
    if (node.kind() != Change.Kind.UPDATED) {
      properties.remove("parent_id");
      properties
          .entrySet()
          .removeIf(
              entry ->
                  Stream.of(entry.getValue().before(), entry.getValue().after())
                      .anyMatch(value -> value.equals(USUAL.get(entry.getKey()))));
    }
    return new Change(
        node.kind(),
        node.id(),
        own,
        node.key(),
        attributes,
        properties,
        node.kind() == Change.Kind.CREATED && hasChangedSince(row.after()));
  }

  private boolean hasChangedSince(@Nullable Assoc node) {
    return (value(node, "changed_by", new ColumnType(AttributeType.INTEGER, false))
                instanceof Long job
            && job > order)
        || (value(node, "edited", new ColumnType(AttributeType.TIMESTAMP, false))
                instanceof Instant edited
            && !edited.isBefore(rank));
  }

  private Pair pair(Changes.Listed node, int catid, int part) {
    return images.getOrDefault(new Place(node.id(), catid, part), new Pair(null, null));
  }

  /** An empty list is no news beside no list. */
  private static void put(
      Map<String, Change.Difference> values,
      String name,
      Pair pair,
      Function<@Nullable Assoc, Object> reading) {
    Object before = reading.apply(pair.before());
    Object after = reading.apply(pair.after());
    if (!before.equals(after)
        && !Stream.of(before, after)
            .allMatch(value -> value instanceof Undefined || value.equals(List.of()))) {
      values.put(name, new Change.Difference(before, after));
    }
  }

  /** A row of an inner set also says which rows it is in. */
  private Map<String, Object> members(Category category, Region set, Assoc row) {
    Map<String, Object> members = new LinkedHashMap<>();
    List<String> positions = category.positions(set.path());
    positions
        .subList(0, positions.size() - 1)
        .forEach(
            outer ->
                members.put(
                    outer, value(row, outer, new ColumnType(AttributeType.INTEGER, false))));
    category.regionsIn(set.path()).stream()
        .filter(member -> !member.isSet())
        .forEach(
            member -> members.put(member.attribute(), value(row, member.column(), member.type())));
    return members;
  }

  private Map<String, Object> version(Assoc row) {
    Map<String, Object> version = new LinkedHashMap<>();
    OF_A_VERSION.forEach(
        (name, type) -> version.put(name, value(row, name, new ColumnType(type, false))));
    return version;
  }

  private static Object rows(@Nullable Assoc image, Function<Assoc, Map<String, Object>> reading) {
    return image != null && image.get("rows") instanceof List<?> rows
        ? rows.stream().map(Assoc.class::cast).map(reading).toList()
        : Undefined.VALUE;
  }

  private Object value(@Nullable Assoc image, String column, ColumnType type) {
    if (image == null || !(image.get(column) instanceof String text)) {
      return Undefined.VALUE;
    } else if (!type.many()) {
      return TypedValues.readPlain(type.type(), text);
    }
    try {
      return Arrays.stream(
              (@Nullable Object[])
                  new PgArray(
                          handle.getConnection().unwrap(BaseConnection.class), Oid.TEXT_ARRAY, text)
                      .getArray())
          .map(
              item ->
                  item instanceof String one
                      ? TypedValues.readPlain(type.type(), one)
                      : requireNonNullElse(item, Undefined.VALUE))
          .toList();
    } catch (SQLException e) {
      throw SqlErrors.unchecked(e);
    }
  }

  private static @Nullable Assoc parse(@Nullable String json) {
    return json == null ? null : (Assoc) Json.parse(json);
  }
}
