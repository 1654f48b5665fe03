package dev.spillway.ingest.mapping.path;

import java.util.List;
import java.util.Map;

/**
 * Where a value is. With no steps it is the element that the path starts from.
 *
 * @param absolute whether it starts at the document's root, and so leads outside the record
 */
public record ValuePath(String text, boolean absolute, List<Step> steps) {

  /** Reads a path. A leading {@code //} searches the record, not the whole document. */
  public static ValuePath parse(String text, Map<String, String> namespaces) throws BadPath {
    return new ValuePath(
        text, text.startsWith("/") && !text.startsWith("//"), PathParser.parse(text, namespaces));
  }

  public boolean endsInAttribute() {
    return !steps.isEmpty() && steps.get(steps.size() - 1).attribute();
  }
}
