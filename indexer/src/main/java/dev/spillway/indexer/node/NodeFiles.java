package dev.spillway.indexer.node;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Finds the blobs that a node refers to. */
public final class NodeFiles {
  private static final Pattern STEP = Pattern.compile("(.*?)(?:\\[([1-9][0-9]{0,8})])?");

  private final Jdbi jdbi;

  public NodeFiles(Database database) {
    this.jdbi = database.jdbi();
  }

  /**
   * Returns the blob at a path such as {@code manual}, {@code scans[2]} or {@code
   * parts[2]/drawing}, among the node's attributes or else in its ExtendedData.
   */
  public BlobRef find(long node, String path) {
    List<String> steps = new ArrayList<>();
    for (String step : path.split("/", -1)) {
      Matcher parts = STEP.matcher(step);
      steps.add(parts.matches() ? parts.group(1) : step);
      if (parts.matches() && parts.group(2) != null) {
        steps.add(String.valueOf(Integer.parseInt(parts.group(2)) - 1));
      }
    }
    return jdbi.withHandle(
        handle -> {
          String extendedData =
              handle
                  .select(
                      "select coalesce(extended_data, '{}')::text from spillway.node where id = ?",
                      node)
                  .mapTo(String.class)
                  .findOne()
                  .orElseThrow(() -> Failure.input("there is no node " + node));
          return Stream.concat(
                  attributes(handle, node, steps.get(0)).stream(), Stream.of(extendedData))
              .flatMap(json -> blobIn(handle, json, steps).stream())
              .findFirst()
              .orElseThrow(
                  () ->
                      Failure.input(
                          "node "
                              + node
                              + " has no file at "
                              + Phrases.quote(path)
                              + "\nName an attribute of type file, or one of several, as in scans[2] or parts[1]/drawing."));
        });
  }

  /** For each category with such an attribute, a JSON object with the node's value of it. */
  private static List<String> attributes(Handle handle, long node, String name) {
    List<String> found = new ArrayList<>();
    for (String categoryName :
        handle
            .select(
                "select catname from spillway.catregionmap where setname is null and attrname = ? order by catid",
                name)
            .mapTo(String.class)
            .list()) {
      Category category = new RegionMap(handle).find(categoryName).orElseThrow();
      Region region = category.region("", name).orElseThrow();
      String value =
          region.isSet()
              ? "jsonb_agg(to_jsonb(t) order by position)"
              : "to_jsonb(" + Identifiers.quote(region.column()) + ")";
      try (PreparedStatement query =
          handle
              .getConnection()
              .prepareStatement(
                  "select jsonb_build_object(?::text, %s)::text from %s t where node_id = %d"
                      .formatted(value, Identifiers.categoryTable(region.table()), node))) {
        query.setString(1, name);
        for (ResultSet rows = query.executeQuery(); rows.next(); ) {
          found.add(rows.getString(1));
        }
      } catch (SQLException e) {
        throw Failure.outside("cannot read the node: " + SqlErrors.message(e));
      }
    }
    return found;
  }

  private static Optional<BlobRef> blobIn(Handle handle, String json, List<String> steps) {
    return handle
        .createQuery(
            """
            select file ->> 'sha256', (file ->> 'size')::bigint
            from (select cast(:json as jsonb) #> cast(:steps as text[])) as found (value),
              coalesce(value -> '#file', value) as file
            where file ->> 'sha256' ~ '^[0-9a-f]{64}$' and jsonb_typeof(file -> 'size') = 'number'
            """)
        .bind("json", json)
        .bindArray("steps", String.class, steps)
        .map((row, context) -> new BlobRef(row.getString(1), row.getLong(2)))
        .findOne();
  }
}
