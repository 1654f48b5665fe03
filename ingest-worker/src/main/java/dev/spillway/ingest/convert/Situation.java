package dev.spillway.ingest.convert;

import dev.spillway.common.row.Placement;
import org.jspecify.annotations.Nullable;

/** What a mapper may ask about the element at hand, and the tape does not hold. */
final class Situation {
  private final String source;

  /** Whether the record's bytes do not tell all that mapping it has done. */
  boolean beyondBytes;

  /** Null unless the mapping has groups. */
  @Nullable Placement placement;

  /** In a nested set, the position of the row around the one at hand; else 0. */
  int outerRow;

  Situation(String source) {
    this.source = source;
  }

  String source() {
    beyondBytes = true;
    return source;
  }
}
