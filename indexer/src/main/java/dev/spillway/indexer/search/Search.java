package dev.spillway.indexer.search;

import dev.spillway.indexer.database.Like;
import org.jspecify.annotations.Nullable;

/**
 * What is searched for: a pattern that a whole value must match, in any letter case.
 *
 * @param category the name of a category, or of a plug-in's subtype, whose fields are then searched
 * @param attribute the one attribute, set or field to look in; null for all
 * @param names whether to look in the nodes' names and keys too
 * @param extendedData whether to look in the values of their ExtendedData too
 * @param path a place in ExtendedData, such as {@code origin/@country}, to look in, and then in no
 *     attribute that is not named; empty for all of ExtendedData, and null for neither
 */
public record Search(
    String category,
    Like pattern,
    @Nullable String attribute,
    boolean names,
    boolean extendedData,
    @Nullable String path) {
  public Search(
      String category,
      Like pattern,
      @Nullable String attribute,
      boolean names,
      boolean extendedData) {
    this(category, pattern, attribute, names, extendedData, null);
  }

  public static Search of(String category, String pattern) {
    return new Search(category, new Like(pattern), null, false, false);
  }
}
