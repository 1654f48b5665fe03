package dev.spillway.indexer.stamp;

/** A record's place in the order of all records. A lower stamp never overwrites a higher one. */
public record Stamp(long jobOrder, long offset) implements Comparable<Stamp> {
  public static final Stamp NONE = new Stamp(-1, -1);

  /** That of a key that has been deleted by hand since the job was submitted. */
  public static final Stamp EDITED = new Stamp(Long.MAX_VALUE, 0);

  public boolean isBefore(Stamp other) {
    return jobOrder < other.jobOrder || (jobOrder == other.jobOrder && offset < other.offset);
  }

  @Override
  public int compareTo(Stamp other) {
    return isBefore(other) ? -1 : other.isBefore(this) ? 1 : 0;
  }
}
