package dev.spillway.ingest.mapping.path;

import org.jspecify.annotations.Nullable;

/** What a step has in square brackets. */
public sealed interface Condition {
  /** {@code [2]}: counts from 1 among the siblings that fit the step so far. */
  record Position(int number) implements Condition {}

  /** {@code [@a='v']}, or {@code [@a]} with a null value. */
  record HasAttribute(NameTest name, @Nullable String value) implements Condition {}
}
