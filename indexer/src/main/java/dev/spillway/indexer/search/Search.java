package dev.spillway.indexer.search;

import dev.spillway.indexer.database.Like;
import org.jspecify.annotations.Nullable;

/**
 * What is searched for: a pattern that a whole value must match, in any letter case.
 *
 * @param attribute the one attribute or set to look in; null for all
 * @param names whether to look in the nodes' names and keys too
 * @param extendedData whether to look in the values of their ExtendedData too
 */
public record Search(
    String category,
    Like pattern,
    @Nullable String attribute,
    boolean names,
    boolean extendedData) {
  public static Search of(String category, String pattern) {
    return new Search(category, new Like(pattern), null, false, false);
  }
}
