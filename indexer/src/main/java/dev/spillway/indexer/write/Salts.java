package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.row.RecordHash;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Touches;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * What the hashes of records are salted with before they are stored: all in the database, besides a
 * node's stamps, that could make the same record do something else. It must be read before any row
 * is compared with what is stored; see {@link Touches}.
 */
final class Salts {
  private Salts() {}

  /** Returns nothing if a table is not there, or is not watched. */
  static Optional<RecordHash> of(
      Handle handle, JobRef job, RecordKind kind, Map<String, Category> categories) {
    List<String> names =
        Stream.concat(Stream.of(kind), kind.bareGroups().stream())
            .map(RecordKind::category)
            .toList();
    if (!categories.keySet().containsAll(names)) {
      return Optional.empty();
    }
    WireWriter out = new WireWriter(512).text(job.folder());
    kind.writeTo(out);
    return Touches.state(
            handle,
            names.stream().map(name -> requireNonNull(categories.get(name))).toList(),
            kind.collection())
        .map(state -> RecordHash.of(BlobRef.digest().digest(out.text(state).toArray()), 0));
  }

  /** Whether a job goes by hashes. Callbacks must see each record, and a replay repeats stamps. */
  static boolean areUsed(JobRef job, Callbacks callbacks) {
    return job.rules().skipUnchanged() && callbacks.areNone() && job.rules().replayOf().isEmpty();
  }
}
