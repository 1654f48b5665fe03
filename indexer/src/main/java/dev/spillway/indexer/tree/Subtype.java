package dev.spillway.indexer.tree;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.subtype.NodeType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Spillway's own kinds of node, with Content Server's numbers. A load may bring others, and a
 * plug-in can add a {@link NodeType}.
 */
public enum Subtype {
  FOLDER(0),
  DOCUMENT(144),
  URL(140),
  SHORTCUT(1),
  RECORD(30000);

  private static final int WORKSPACE = 141;

  private final int number;

  Subtype(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static String label(int number) {
    return Arrays.stream(values())
        .filter(type -> type.number == number)
        .map(Subtype::label)
        .findFirst()
        .or(() -> Subtypes.added(number).map(NodeType::name))
        .orElse(number == WORKSPACE ? "workspace" : "item");
  }

  /** Finds one by its label or number. */
  public static Subtype of(String given) {
    return Arrays.stream(values())
        .filter(
            type ->
                type.label().equalsIgnoreCase(given) || String.valueOf(type.number).equals(given))
        .findFirst()
        .orElseThrow(
            () ->
                Failure.usage(
                    "there is no subtype "
                        + Phrases.quote(given)
                        + "\n"
                        + Suggestion.offer(given, labels())));
  }

  public static List<String> labels() {
    return Arrays.stream(values()).map(Subtype::label).toList();
  }
}
