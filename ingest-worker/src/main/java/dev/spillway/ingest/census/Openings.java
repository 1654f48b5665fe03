package dev.spillway.ingest.census;

import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.YamlText;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.Survey;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The elements that a census goes into, since they are too large to read as one piece or may hold
 * damaged records. Each is a path of local names.
 */
final class Openings {
  private static final int MOST = 200;
  private static final long LARGEST_PIECE = 1 << 20;

  private final Set<List<String>> paths = new LinkedHashSet<>();

  /** Whether an element of this size cannot be a record. */
  static boolean isTooLarge(long bytes, long marks) {
    return marks > 200_000 || (bytes > 4 << 20 && bytes / Math.max(1, marks) < 512 << 10);
  }

  /** The same for a reader's current record. */
  static boolean isTooLarge(RecordReader record) throws IOException {
    long bytes = record.end() - record.offset();
    long marks = 0;
    if (bytes > LARGEST_PIECE / 2) {
      try (InputStream in = record.openRecord()) {
        byte[] buffer = new byte[1 << 16];
        for (int count; !isTooLarge(bytes, marks) && (count = in.read(buffer)) > 0; ) {
          for (int i = 0; i < count; i++) {
            marks += buffer[i] == '<' ? 1 : 0;
          }
        }
      }
    }
    return isTooLarge(bytes, marks);
  }

  /** Opens an element and those around it, and says whether that is new. */
  boolean add(List<String> path) {
    boolean added = false;
    for (int length = 1;
        length <= path.size()
            && paths.size() < MOST
            && RecordPath.isOfPlainNames(text(path.subList(0, length)));
        length++) {
      added |= paths.add(List.copyOf(path.subList(0, length)));
    }
    return added;
  }

  /** Whether {@link #add} would open it. */
  boolean canAdd(List<String> path) {
    return paths.size() < MOST && RecordPath.isOfPlainNames(text(path));
  }

  /**
   * Opens what a survey has found large and, with {@code lists}, all single elements around any
   * that repeat. Says whether that is new.
   */
  boolean add(Survey.Elements parent, List<String> above, boolean lists) {
    boolean added = false;
    for (Survey.Elements child : parent.children()) {
      List<String> path = Stream.concat(above.stream(), Stream.of(child.name())).toList();
      if ((child.bytesOfFirst() > LARGEST_PIECE && !child.children().isEmpty())
          || (lists && !child.repeats() && (above.isEmpty() || holdsList(child)))) {
        added |= add(path);
        added |= add(child, path, lists);
      }
    }
    return added;
  }

  /** The mapping whose groups they are, and whose records are all their other children. */
  Mapping mapping(@Nullable Dialect dialect) {
    StringBuilder yaml =
        new StringBuilder(dialect == null ? "" : "names: " + dialect.label() + "\n")
            .append("allow_empty: true\nrecords:\n- {path: /, category: document, group: true}\n");
    paths.forEach(
        path ->
            yaml.append(
                "- {path: %s, category: g%d, group: true}\n"
                    .formatted(YamlText.scalar(text(path)), yaml.length())));
    Stream.concat(paths.stream().map(Openings::text), Stream.of(""))
        .forEach(
            path ->
                yaml.append(
                    "- {path: %s, category: r%d}\n"
                        .formatted(YamlText.scalar(path + "/*"), yaml.length())));
    return MappingReader.parse("the census", yaml.toString());
  }

  private static boolean holdsList(Survey.Elements parent) {
    return parent.children().stream().anyMatch(child -> child.repeats() || holdsList(child));
  }

  private static String text(List<String> path) {
    return "/" + String.join("/", path);
  }
}
