package dev.spillway.ingest.mapping;

import static java.util.stream.Collectors.joining;

import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.transform.Transform;
import java.util.List;

/**
 * Where some texts are, and what is made of them.
 *
 * @param paths the texts of each come after those of the one before
 * @param first whether only the first text counts that is not blank
 */
public record TextPath(List<ValuePath> paths, boolean first, List<Transform.Applied> transforms) {
  static TextPath of(ValuePath path) {
    return new TextPath(List.of(path), false, List.of());
  }

  /** Whether it is just one path's matches, as they are. */
  public boolean isPlain() {
    return paths.size() == 1 && !first && transforms.isEmpty();
  }

  public String text() {
    return paths.stream().map(ValuePath::text).collect(joining(" or "));
  }
}
