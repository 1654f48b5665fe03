package dev.spillway.ingest.mapping;

import dev.spillway.ingest.mapping.path.ValuePath;
import java.util.Map;

/** What goes into a node's ExtendedData. */
public sealed interface ExtendedData {
  /** The choices that are one word. */
  enum Whole implements ExtendedData {
    /** All that no attribute, key or name took. */
    REST,
    ALL,
    NONE
  }

  /** The JSON object that is written at a path. */
  record Json(ValuePath path) implements ExtendedData {}

  /** One entry for each path. */
  record Chosen(Map<String, ValuePath> entries) implements ExtendedData {}
}
