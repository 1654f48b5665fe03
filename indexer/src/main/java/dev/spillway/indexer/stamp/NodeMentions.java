package dev.spillway.indexer.stamp;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;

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
   * Whether the node was last given a record with this hash.
   *
   * @param written the stamp in the node's row
   */
  public boolean endWith(Mention.Hash hash, Stamp written) {
    for (Mention mention : all) {
      if (!mention.confirms()) {
        return hash.equals(mention.hash()) && !mention.stamp().isBefore(written);
      }
    }
    return false;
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
