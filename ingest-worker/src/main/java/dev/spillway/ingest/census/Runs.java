package dev.spillway.ingest.census;

/** How the elements at one path are spread over their parents. */
public final class Runs {
  private long count;
  private long parents;
  private long most;
  private long firstParent;
  private long firstRun;
  private long lastParent;
  private long lastRun;

  public long count() {
    return count;
  }

  /** How many parents have any. */
  public long parents() {
    return parents;
  }

  /** The most that one parent has. */
  public long most() {
    return most;
  }

  /** Counts one more, in the parent that this number stands for. */
  void add(long parent) {
    if (count++ == 0 || parent != lastParent) {
      parents++;
      lastRun = 0;
      lastParent = parent;
    }
    most = Math.max(most, ++lastRun);
    if (parents == 1) {
      firstParent = parent;
      firstRun = lastRun;
    }
  }

  /** With {@code goesOn}, the others are from the next part of the same source. */
  void add(Runs later, boolean goesOn) {
    if (later.count == 0) {
      return;
    }
    boolean joined = goesOn && count > 0 && lastParent == later.firstParent;
    long across = later.firstRun + (joined ? lastRun : 0);
    if (count == 0 || (joined && parents == 1)) {
      firstParent = later.firstParent;
      firstRun = across;
    }
    most = Math.max(Math.max(most, later.most), across);
    lastParent = later.lastParent;
    lastRun = later.parents == 1 ? across : later.lastRun;
    parents += later.parents - (joined ? 1 : 0);
    count += later.count;
  }
}
