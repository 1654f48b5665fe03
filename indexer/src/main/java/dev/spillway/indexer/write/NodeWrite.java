package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.Row;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One key: what is known of its node, and the row that is about to be written to it. */
final class NodeWrite {
  /** The key or, for a record without one, its origin. */
  final String identity;

  /** 0 while there is no node. */
  long id;

  NodeStamps stamps = new NodeStamps();

  /**
   * The first job that has mentioned the key since it was last deleted; the highest order while
   * there is no node.
   */
  long createdOrder = Long.MAX_VALUE;

  /** Whether a job that has come late has taken the place of that job. */
  boolean createdEarlier;

  /** The key's last delete, before which no record counts. */
  Stamp deleted = Stamp.NONE;

  /** The last row that this transaction took for the key, and its stamp. */
  @Nullable Row last;

  Stamp stamp = Stamp.NONE;

  /** Where that row stands, if its mapping has groups. */
  @Nullable GroupLink link;

  /** The fields of that row which later records or edits have set. */
  Set<String> lost = Set.of();

  /** Whether that row makes the node. */
  boolean justMade;

  /** The round in which {@link #last} is written. */
  int round = -1;

  /** Whether it is known without asking the database what {@link #last} does to the node. */
  boolean counted;

  /** The round in which the key's further rows must wait. */
  int blockedIn = -1;

  /**
   * Whether the node was edited by hand before the job was submitted, and no job has changed it
   * since.
   */
  boolean edited;

  /** The JSON that takes the place of the row's ExtendedData. */
  @Nullable String extendedData;

  NodeWrite(String identity) {
    this.identity = identity;
  }

  Row row() {
    return requireNonNull(last);
  }

  /** The node of the group that its row stands in, or else the one given. */
  long parentOr(long folder) {
    return link == null || link.parent() == 0 ? folder : link.parent();
  }

  /** Notes that the node has been deleted. */
  void gone() {
    id = 0;
    stamps = new NodeStamps();
    createdOrder = Long.MAX_VALUE;
    createdEarlier = false;
  }
}
