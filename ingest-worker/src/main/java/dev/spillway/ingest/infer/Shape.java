package dev.spillway.ingest.infer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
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

  /** The shapes along a path of an inferred mapping, for as far as they have been seen. */
  List<Shape> along(String path) {
    List<Shape> shapes = new ArrayList<>();
    Shape shape = this;
    for (String step : path.split("/", -1)) {
      shape =
          step.equals(".")
              ? shape
              : step.startsWith("@")
                  ? shape.attributes.get(step.substring(1))
                  : shape.children.get(step);
      if (shape == null) {
        break;
      }
      shapes.add(shape);
    }
    return shapes;
  }

  /** The shape at such a path, which is new and empty if nothing has been seen there. */
  Shape at(String path) {
    List<Shape> shapes = along(path);
    return shapes.size() == path.split("/", -1).length
        ? shapes.get(shapes.size() - 1)
        : new Shape();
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
