package dev.spillway.xml.split;

import dev.spillway.xml.event.Name;
import java.util.List;

/** Decides which elements are records. It is never asked about what is inside a record. */
@FunctionalInterface
public interface RecordSelector {
  int NO_RECORD = -1;

  /**
   * Returns the number of the element's kind of record, or {@link #NO_RECORD}. The element is a
   * {@link dev.spillway.xml.event.StartTag} if {@link #needsTag} says so and its tag is not
   * damaged.
   */
  int select(List<Ancestor> ancestors, Name element);

  /**
   * Whether the choice depends on the namespace or the attributes of an element with this local
   * name, which take a parse to know.
   */
  default boolean needsTag(String localName) {
    return false;
  }

  /** Whether the choice depends on ancestors' attributes with this local name. */
  default boolean asksAncestorsFor(String attribute) {
    return false;
  }
}
