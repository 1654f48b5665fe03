package dev.spillway.indexer.tree;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.subtype.NodeType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A node's own properties.
 *
 * @param parentId -1 for the root
 * @param originalId what a shortcut points to, or 0
 * @param version the number of the newest version, or 0
 * @param extendedDataJson an object
 * @param job the id of the job that last loaded it
 * @param line where its record starts in that job's source, or 0
 * @param edited when it was changed by hand, unless a load has changed it since
 */
public record Node(
    long id,
    long parentId,
    int subtype,
    @Nullable String name,
    @Nullable String description,
    @Nullable String collection,
    @Nullable String key,
    Instant created,
    Instant modified,
    @Nullable String url,
    long originalId,
    long version,
    long children,
    String extendedDataJson,
    @Nullable String job,
    long line,
    @Nullable Instant edited) {
  public static final long ROOT = 2000;

  /** The start of a query for {@link #read}, about a row called {@code n}. */
  @Internal
  public static final String SELECT =
      """
      select n.id, coalesce(n.parent_id, -1), n.subtype, n.name, n.description, n.collection, n.key, n.created, n.modified, n.url,
        n.original_id, n.version_num, (select sum(children) from spillway.child_count c where c.parent_id = n.id),
        coalesce(n.extended_data, '{}')::text, (select id from spillway.job where job_order = n.job_order limit 1), n.line, n.edited
      from spillway.node n
      """;

  @Internal
  public static Node read(ResultSet row) throws SQLException {
    return new Node(
        row.getLong(1),
        row.getLong(2),
        row.getInt(3),
        row.getString(4),
        row.getString(5),
        row.getString(6),
        row.getString(7),
        requireNonNull(Times.instant(row, "created")),
        requireNonNull(Times.instant(row, "modified")),
        row.getString(10),
        row.getLong(11),
        row.getLong(12),
        row.getLong(13),
        row.getString(14),
        row.getString(15),
        row.getLong(16),
        Times.instant(row, "edited"));
  }

  /** What it is called in a path: its name, or else its key, or else its id. */
  public String title() {
    return new Crumb(id, name, key).title();
  }

  /** Returns a new Assoc. */
  public Assoc extendedData() {
    return Json.parse(extendedDataJson) instanceof Assoc assoc ? assoc : new Assoc();
  }

  public boolean is(Subtype type) {
    return subtype == type.number();
  }

  /** Whether nodes can be put into it by hand. */
  public boolean isContainer() {
    return Subtypes.added(subtype)
        .map(NodeType::isContainer)
        .orElse(!is(Subtype.DOCUMENT) && !is(Subtype.URL) && !is(Subtype.SHORTCUT));
  }

  /** The same for nodes of one subtype. */
  public boolean canHold(int other) {
    return Subtypes.added(subtype)
        .map(type -> type.holds(Subtype.label(other)))
        .orElseGet(this::isContainer);
  }

  /** The node as callbacks see it before it is deleted. */
  public NodeChange asChange() {
    return new NodeChange(id, collection, key, name, extendedDataJson, Map.of());
  }

  /** As the command line and the API show it, without ExtendedData. */
  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "id",
        id,
        "parent_id",
        parentId,
        "subtype",
        subtype,
        "type",
        Subtype.label(subtype),
        "name",
        name,
        "collection",
        collection,
        "key",
        key,
        "description",
        description,
        "created",
        created,
        "modified",
        modified,
        "url",
        url,
        "original_id",
        originalId == 0 ? null : originalId,
        "version",
        version == 0 ? null : version,
        "children",
        children,
        "job",
        job,
        "line",
        line == 0 ? null : line,
        "edited",
        edited);
  }
}
