package dev.spillway.ingest.mapping.value;

/** What PostgreSQL can hold of text that does not come straight from XML. */
public final class Texts {
  private Texts() {}

  /** False if it has U+0000 or half of a surrogate pair. */
  public static boolean isStorable(String text) {
    return text.codePoints().noneMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE);
  }
}
