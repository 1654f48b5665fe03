package dev.spillway.indexer.export;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.indexer.search.Search;
import dev.spillway.indexer.search.Searches;
import java.io.IOException;
import java.io.Writer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jdbi.v3.core.result.ResultIterator;
import org.jspecify.annotations.Nullable;

/** Streams the nodes of a category, in the order of their ids, as they were at one moment. */
public final class Export {
  /** The forms of output. */
  public enum Format {
    CSV,
    JSONL,
    XML,
    OSCRIPT;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    public static Format of(String label) {
      return Arrays.stream(values())
          .filter(format -> format.label().equalsIgnoreCase(label))
          .findFirst()
          .orElseThrow(
              () ->
                  Failure.usage(
                      "there is no format "
                          + Phrases.quote(label)
                          + "\n"
                          + Suggestion.offer(
                              label, Arrays.stream(values()).map(Format::label).toList())));
    }
  }

  /** Writes nodes in one format. */
  @FunctionalInterface
  interface Sink {
    void write(Exported node) throws IOException;

    default void end() throws IOException {}
  }

  private static final int AT_ONCE = 100;

  private final Database database;
  private final BlobStore blobs;

  /** Takes the store from which XML gets the content of files. */
  public Export(Database database, BlobStore blobs) {
    this.database = database;
    this.blobs = blobs;
  }

  /**
   * Returns how many nodes it wrote.
   *
   * @param only a search in the same category, to write just its hits
   * @param raw whether CSV is to leave a text that a spreadsheet would run as it is
   */
  public long write(String name, @Nullable Search only, Format format, boolean raw, Writer out) {
    return database.read(
        handle -> {
          Category category = new RegionMap(handle).require(name);
          CategoryRows rows = new CategoryRows(handle, category);
          Searches.Matching hits = only == null ? null : Searches.matching(handle, only);
          Sink sink = sink(category, format, raw, out);
          long[] count = {0};
          try (ResultIterator<Exported> found =
              handle
                  .select(
                      "select n.id, n.key, n.name, coalesce(n.extended_data, '{}')::text, %s, n.collection%s from %s t join spillway.node n on n.id = t.node_id %s order by t.node_id"
                          .formatted(
                              rows.selection(),
                              links(category).stream().map(", t."::concat).collect(joining()),
                              category.sqlTable(),
                              hits == null ? "" : "where t.node_id in (" + hits.sql() + ")"),
                      hits == null ? new Object[0] : hits.values().toArray())
                  .setFetchSize(AT_ONCE)
                  .map(
                      (row, context) ->
                          new Exported(
                              row.getLong(1),
                              row.getString(6),
                              row.getString(2),
                              row.getString(3),
                              rows.values(row.getString(5)),
                              new Json.Raw(row.getString(4)),
                              links(category, row)))
                  .iterator()) {
            for (; found.hasNext(); count[0]++) {
              sink.write(found.next());
            }
          }
          sink.end();
          out.flush();
          return count[0];
        });
  }

  /**
   * The mapping that loads a category's XML export with the same values. Each node keeps its
   * collection and key, if it has one.
   */
  public String mapping(String name) {
    return database.read(
        handle -> {
          Category category = new RegionMap(handle).require(name);
          return XmlMapping.of(
              category,
              handle
                  .select(
                      "select distinct case when n.key is not null then n.collection else '' end from "
                          + category.sqlTable()
                          + " t join spillway.node n on n.id = t.node_id order by 1")
                  .mapTo(String.class)
                  .list());
        });
  }

  private static List<String> links(Category category) {
    return category.isInGroups() ? Category.LINKS : List.of();
  }

  private static Map<String, @Nullable Object> links(Category category, ResultSet row)
      throws SQLException {
    Map<String, @Nullable Object> links = new LinkedHashMap<>();
    for (String link : links(category)) {
      links.put(link, row.getObject(7 + links.size()));
    }
    return links;
  }

  private Sink sink(Category category, Format format, boolean raw, Writer out) throws IOException {
    return switch (format) {
      case CSV -> csv(category, new Csv(out, raw));
      case JSONL -> {
        JsonLines lines = new JsonLines(out);
        yield node -> lines.line(node.toJson(category));
      }
      case XML -> new XmlExport(category, blobs, out);
      case OSCRIPT -> node -> out.append(node.toOScript(category)).append('\n');
    };
  }

  private static Sink csv(Category category, Csv csv) throws IOException {
    List<String> attributes = category.regionsIn("").stream().map(Region::attribute).toList();
    UnaryOperator<String> free =
        own ->
            Identifiers.fit(attributes.contains(own) ? "node_" + own : own, attributes::contains);
    csv.line(
        Stream.of(
                Stream.concat(Stream.of("id", "key", "name"), links(category).stream()).map(free),
                attributes.stream(),
                Stream.of("extended_data").map(free))
            .flatMap(names -> names)
            .toList());
    return node -> {
      List<@Nullable Object> values =
          new ArrayList<>(Arrays.asList(node.id(), node.key(), node.name()));
      values.addAll(node.links().values());
      values.addAll(node.attributes().values());
      values.add(node.extendedData());
      csv.line(values);
    };
  }
}
