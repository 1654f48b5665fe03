package dev.spillway.common.topic;

/** The consumer groups, whose names start with the topics' prefix. */
public enum Group {
  /** Has no members: it keeps the offset up to which requests have become tasks. */
  PLANNERS,
  /** Shares out the splits topic. */
  WORKERS,
  /** Shares out the rows topic. */
  INDEXERS
}
