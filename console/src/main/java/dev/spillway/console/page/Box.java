package dev.spillway.console.page;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A table in a diagram, with the tables that join to it.
 *
 * @param rows how many it has, in words
 * @param link where a click leads; empty if it only chooses the table on this page
 */
public record Box(
    String name, String role, String rows, String link, boolean chosen, List<Box> inner) {
  Box(String name, String role, String rows, String link, boolean chosen) {
    this(name, role, rows, link, chosen, new ArrayList<>());
  }

  /** Puts each box into its parent's, and returns those that have none. */
  static <T, K> List<Box> nest(
      List<T> tables, Function<T, K> id, Function<T, @Nullable K> parent, Function<T, Box> box) {
    Map<K, Box> boxes = new HashMap<>();
    List<Box> outermost = new ArrayList<>();
    for (T table : tables) {
      Box made = box.apply(table);
      Box around = boxes.get(parent.apply(table));
      (around == null ? outermost : around.inner).add(made);
      boxes.put(id.apply(table), made);
    }
    return outermost;
  }

  /** Without the schema, which all share, and for a set without the name of its parent. */
  public String shortName() {
    String table = name.substring(name.indexOf('.') + 1);
    return role.equals("set") ? table.replaceFirst("(?s)^.+(?=__.)", "…") : table;
  }
}
