package dev.spillway.xml.split;

import dev.spillway.xml.event.Name;
import java.util.List;

/** Decides which elements are records. It is never asked about what is inside a record. */
@FunctionalInterface
public interface RecordSelector {
  int NO_RECORD = -1;

  /** Returns the number of the element's kind of record, or {@link #NO_RECORD}. */
  int select(List<Ancestor> ancestors, Name element);

  /** Whether the choice depends on the element's own namespace, which takes a parse to know. */
  default boolean needsNamespace() {
    return false;
  }
}
