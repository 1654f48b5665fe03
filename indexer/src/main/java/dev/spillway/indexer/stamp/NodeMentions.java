package dev.spillway.indexer.stamp;

import dev.spillway.common.row.RecordHash;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/** The mentions of one node. */
public final class NodeMentions {
  /** The newest first. */
  private final List<Mention> all = new ArrayList<>(4);

  void add(Mention mention) {
    int place = 0;
    while (place < all.size() && mention.stamp().isBefore(all.get(place).stamp())) {
      place++;
    }
    all.add(place, mention);
  }

  public Stamp newest() {
    return all.isEmpty() ? Stamp.NONE : all.get(0).stamp();
  }

  /** The newest first. */
  List<Stamp> stamps() {
    return all.stream().map(Mention::stamp).toList();
  }

  /**
   * The salted hash of the record that the node was last given, or null if that is not known.
   *
   * @param written the stamp in the node's row
   * @param before nor is it known unless the node was given it before this stamp
   */
  public @Nullable RecordHash hash(Stamp written, Stamp before) {
    for (int i = 0; i < all.size(); i++) {
      if (!all.get(i).confirms()) {
        Stamp given = all.get(i).stamp();
        return given.isBefore(written) || !given.isBefore(before) ? null : all.get(i).hash();
      }
    }
    return null;
  }

  /**
   * Adds those that still say something to a list: the newest, the one that has the last word on
   * the hash, and each that shows an unfinished sync that it has mentioned the node.
   */
  void addNeeded(NavigableSet<Long> syncs, List<Mention> needed) {
    boolean hashIsOpen = true;
    for (int i = 0; i < all.size(); i++) {
      Mention mention = all.get(i);
      Long sync = syncs.ceiling(mention.stamp().jobOrder());
      if (i == 0
          || (hashIsOpen && !mention.confirms())
          || (sync != null && sync < all.get(i - 1).stamp().jobOrder())) {
        needed.add(mention);
      }
      hashIsOpen &= mention.confirms();
    }
  }
}
