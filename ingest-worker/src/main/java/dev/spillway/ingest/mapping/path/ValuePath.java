package dev.spillway.ingest.mapping.path;

import java.util.List;
import java.util.Map;

/**
 * Where a value is. With no steps it is the element that the path starts from.
 *
 * @param absolute whether it starts at the document's root
 * @param outside whether it leads out of the record, from the root or through {@code ..}
 */
public record ValuePath(String text, boolean absolute, boolean outside, List<Step> steps) {
  /**
   * Reads a path that starts at a record. A leading {@code //} searches the record, not the whole
   * document.
   */
  public static ValuePath parse(String text, Map<String, String> namespaces) throws BadPath {
    return Scope.RECORD.parse(text, namespaces);
  }

  public boolean endsInAttribute() {
    return !steps.isEmpty() && steps.get(steps.size() - 1).attribute();
  }
}
