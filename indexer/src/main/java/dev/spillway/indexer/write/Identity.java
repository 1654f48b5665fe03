package dev.spillway.indexer.write;

import dev.spillway.common.message.JobRef;
import dev.spillway.common.row.RecordKind;
import java.util.Comparator;

/** How the nodes of some rows are known: by a key within a collection, or by their origin. */
record Identity(String collection, boolean keyed) {
  static final Comparator<Identity> IN_LOCKING_ORDER =
      Comparator.comparing(Identity::collection).thenComparing(Identity::keyed);

  static Identity of(RecordKind kind) {
    return new Identity(kind.collection(), kind.sets(RecordKind.NodeProperty.KEY));
  }

  /** The column of {@code spillway.node}. */
  String column() {
    return keyed ? "key" : "origin";
  }

  /** The value of that column for a row's key, or for the place that stands in for one. */
  String of(String key, JobRef job) {
    return keyed ? key : job.contentHash() + ":" + key;
  }
}
