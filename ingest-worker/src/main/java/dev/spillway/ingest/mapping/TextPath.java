package dev.spillway.ingest.mapping;

import static java.util.stream.Collectors.joining;

import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.transform.Transform;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Where some texts are, and what is made of them.
 *
 * @param paths the texts of each come after those of the one before
 * @param fact gives the text in the place of the paths, which then lead to the element itself
 * @param first whether only the first text counts that is not blank
 */
public record TextPath(
    List<ValuePath> paths, boolean first, List<Transform.Applied> transforms, @Nullable Fact fact) {
  /** What a mapping can ask for in the place of a path, as in {@code source()}. */
  public enum Fact {
    /** The location of the source. */
    SOURCE,
    /** The element's name, as it is written. */
    NAME,
    /** In a nested set, the position of the row that this one is in. */
    OUTER;

    public String text() {
      return name().toLowerCase(Locale.ROOT) + "()";
    }
  }

  static TextPath of(ValuePath path) {
    return new TextPath(List.of(path), false, List.of(), null);
  }

  /** Whether it is just one path's matches, as they are. */
  public boolean isPlain() {
    return paths.size() == 1 && !first && transforms.isEmpty() && fact == null;
  }

  public String text() {
    return paths.stream().map(ValuePath::text).collect(joining(" or "));
  }
}
