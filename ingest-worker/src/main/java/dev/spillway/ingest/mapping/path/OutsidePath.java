package dev.spillway.ingest.mapping.path;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * A path that leads out of a record, as it is seen from the record itself.
 *
 * @param text as the mapping has it
 * @param up how many levels above the record its steps start, or {@link #ROOT}
 * @param steps all lead down
 */
public record OutsidePath(String text, int up, List<Step> steps) {
  /** The steps start at the document. */
  public static final int ROOT = Integer.MAX_VALUE;

  /**
   * The depth at which the steps start, given how many ancestors the record has; 0 is the document,
   * and a negative one is nowhere.
   */
  public int start(int ancestors) {
    return up == ROOT ? 0 : ancestors + 1 - up;
  }

  public boolean leadsWhere(OutsidePath other) {
    return up == other.up && steps.equals(other.steps);
  }

  public ValuePath fromRecord() {
    return new ValuePath(
        text,
        up == ROOT,
        true,
        Stream.concat(
                Collections.nCopies(up == ROOT ? 0 : up, Step.PARENT).stream(), steps.stream())
            .toList());
  }
}
