package dev.spillway.ingest.infer;

import java.util.LinkedHashMap;
import java.util.Map;

/** What has been seen at one path below a kind of record. */
final class Shape {
  private final Map<String, Shape> children = new LinkedHashMap<>();
  private final Map<String, Shape> attributes = new LinkedHashMap<>();
  private final TypeEvidence evidence = new TypeEvidence();
  private long count;
  private long withText;
  private long withOnlyChildren;
  private boolean hasChildren;
  private boolean repeats;

  /** By the name that a path gives them. */
  Map<String, Shape> children() {
    return children;
  }

  Map<String, Shape> attributes() {
    return attributes;
  }

  TypeEvidence evidence() {
    return evidence;
  }

  long count() {
    return count;
  }

  /** Whether one parent has had several. */
  boolean repeats() {
    return repeats;
  }

  /** Whether it has ever had a child element. */
  boolean hasChildren() {
    return hasChildren;
  }

  boolean hasText() {
    return withText > 0;
  }

  /** Whether it is mostly text, so that any children are inline markup and not fields. */
  boolean isText() {
    return withText > 0 ? withText >= withOnlyChildren : !hasChildren;
  }

  void mayRepeat(boolean may) {
    repeats |= may;
  }

  void seen(boolean ownText, boolean anyChild, boolean repeated) {
    count++;
    withText += ownText ? 1 : 0;
    withOnlyChildren += anyChild && !ownText ? 1 : 0;
    hasChildren |= anyChild;
    repeats |= repeated;
  }

  /** Adds what was seen at the same path in a later part of the source. */
  void add(Shape later, Paths paths) {
    count += later.count;
    withText += later.withText;
    withOnlyChildren += later.withOnlyChildren;
    hasChildren |= later.hasChildren;
    repeats |= later.repeats;
    evidence.add(later.evidence);
    add(later.attributes, attributes, paths);
    add(later.children, children, paths);
  }

  private static void add(Map<String, Shape> later, Map<String, Shape> own, Paths paths) {
    for (Map.Entry<String, Shape> entry : later.entrySet()) {
      Shape shape = paths.below(own, entry.getKey());
      if (shape != null) {
        shape.add(entry.getValue(), paths);
      }
    }
  }
}
