package dev.spillway.indexer.undo;

/** What an undo does about the nodes that have changed since its job. */
public enum Manner {
  /** It fails, and changes nothing. */
  REFUSE,
  /** It puts back the old values all the same. */
  FORCE,
  /**
   * It leaves them, and all that a later job has loaded. This is for an undo that nobody attends.
   */
  LEAVE
}
