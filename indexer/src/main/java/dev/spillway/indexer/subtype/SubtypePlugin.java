package dev.spillway.indexer.subtype;

import java.util.List;

/** Adds subtypes. Implementations are found by {@link java.util.ServiceLoader}. */
public interface SubtypePlugin {
  /** Is called once in a process. */
  List<NodeType> subtypes();
}
