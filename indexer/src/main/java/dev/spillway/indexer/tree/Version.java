package dev.spillway.indexer.tree;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * One version of a document.
 *
 * @param content null if the source had none
 */
public record Version(
    long number,
    Instant created,
    @Nullable String fileName,
    @Nullable String mimeType,
    @Nullable BlobRef content) {
  /** A node's versions, the oldest first. */
  @Internal
  public static List<Version> of(Handle handle, long node) {
    return handle
        .select(
            "select number, created, file_name, mime_type, sha256, size from spillway.version where node_id = ? order by number",
            node)
        .map(
            (row, context) ->
                new Version(
                    row.getLong(1),
                    requireNonNull(Times.instant(row, "created")),
                    row.getString(3),
                    row.getString(4),
                    row.getString(5) == null
                        ? null
                        : new BlobRef(row.getString(5), row.getLong(6))))
        .list();
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "version",
        number,
        "created",
        created,
        "file_name",
        fileName,
        "mime_type",
        mimeType,
        "content",
        content);
  }
}
