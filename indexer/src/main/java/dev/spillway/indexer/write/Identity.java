package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.JobRef;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;

/** How the nodes of some rows are known: by a key within a collection, or by their origin. */
record Identity(String collection, boolean keyed) {

  static Identity of(RecordKind kind) {
    return new Identity(kind.collection(), kind.sets(RecordKind.NodeProperty.KEY));
  }

  /** The column of {@code spillway.node}. */
  String column() {
    return keyed ? "key" : "origin";
  }

  String of(Row row, JobRef job) {
    return keyed ? requireNonNull(row.key()) : job.contentHash() + ":" + row.offset();
  }
}
