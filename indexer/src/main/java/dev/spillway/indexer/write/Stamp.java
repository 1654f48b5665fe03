package dev.spillway.indexer.write;

/** A record's place in the order of all records. A lower stamp never overwrites a higher one. */
record Stamp(long jobOrder, long offset) {
  static final Stamp NONE = new Stamp(-1, -1);

  boolean isBefore(Stamp other) {
    return jobOrder < other.jobOrder || (jobOrder == other.jobOrder && offset < other.offset);
  }
}
