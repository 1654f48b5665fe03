package dev.spillway.ingest.infer;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives out the shapes of one census. Paths past its limit are not looked at, and so stay in
 * ExtendedData.
 */
final class Paths {
  private static final int MOST = 50_000;

  private int count;

  boolean isFull() {
    return count == MOST;
  }

  /** The shape of a name, which is added if it is new and there is room. */
  @Nullable Shape below(Map<String, Shape> shapes, String name) {
    Shape shape = shapes.get(name);
    if (shape == null && count < MOST) {
      count++;
      shape = new Shape();
      shapes.put(name, shape);
    }
    return shape;
  }
}
