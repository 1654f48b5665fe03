package dev.spillway.ingest.feed;

import dev.spillway.ingest.census.Seen;
import java.util.Set;

/** Tells text with inline markup from an element with fields. */
final class Prose {
  private static final Set<String> MARKUP =
      Set.of(
          "http://www.w3.org/1999/xhtml",
          "http://www.w3.org/1998/Math/MathML",
          "http://www.w3.org/2000/svg",
          "http://www.w3.org/TR/REC-html40");
  private static final Set<String> TABLE_PARTS = Set.of("tr", "thead", "tbody");

  private Prose() {}

  /** Takes how many elements are around it. */
  static boolean is(Seen seen, int depth) {
    if (!seen.hasChildren()
        || seen.isTooLarge()
        || seen.weight() > 10 * Levels.LARGE * seen.runs().count()) {
      return false;
    }
    boolean foreign =
        !MARKUP.contains(seen.name().uri())
            && seen.children().stream().allMatch(child -> MARKUP.contains(child.name().uri()));
    boolean table =
        depth > 2
            && seen.name().localName().equals("table")
            && seen.fields().stream().anyMatch(TABLE_PARTS::contains);
    // Stray text between records does not make prose of them.
    boolean text =
        seen.mixed() > 0
            && 4 * (seen.mixed() + seen.evidence().values()) >= seen.withOnlyChildren()
            && (depth > 0 || seen.children().stream().noneMatch(Seen::hasChildren));
    return text || table || (foreign && depth > 0 && !seen.children().isEmpty());
  }
}
