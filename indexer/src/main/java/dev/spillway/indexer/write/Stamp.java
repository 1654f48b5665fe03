package dev.spillway.indexer.write;

/** A record's place in the order of all records. A lower stamp never overwrites a higher one. */
record Stamp(long jobOrder, long offset) {
  static final Stamp NONE = new Stamp(-1, -1);

  /** That of a node that has been edited or deleted by hand since the job was submitted. */
  static final Stamp EDITED = new Stamp(Long.MAX_VALUE, 0);

  boolean isBefore(Stamp other) {
    return jobOrder < other.jobOrder || (jobOrder == other.jobOrder && offset < other.offset);
  }
}
