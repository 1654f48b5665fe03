package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.Row;
import org.jspecify.annotations.Nullable;

/** One key: what is known of its node, and the row that is about to be written to it. */
final class NodeWrite {
  /** The key or, for a record without one, its origin. */
  final String identity;

  /** 0 while there is no node. */
  long id;

  Stamp stamp = Stamp.NONE;

  /** The last row that this transaction took for the key. */
  @Nullable Row last;

  /** The round in which {@link #last} is written. */
  int round = -1;

  /** Whether it is known without asking the database what {@link #last} does to the node. */
  boolean counted;

  /** The round in which the key's further rows must wait. */
  int blockedIn = -1;

  /** Whether the node has been edited by hand, before or after the job was submitted. */
  boolean edited;

  /** The JSON that a callback has put in the place of the row's ExtendedData. */
  @Nullable String extendedData;

  NodeWrite(String identity) {
    this.identity = identity;
  }

  Row row() {
    return requireNonNull(last);
  }
}
