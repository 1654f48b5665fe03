package dev.spillway.indexer.subtype;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Phrases;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The names that a plug-in may give. They stand in commands, URLs and JSON. */
@Internal
public final class Names {
  /** What a create or an update of any node can set. */
  public static final List<String> EDIT_PARAMETERS =
      List.of(
          "name",
          "description",
          "url",
          "original_id",
          "created",
          "modified",
          "extended_data",
          "extended_data_patch",
          "categories",
          "revision");

  /** What the actions of every node are called, and what their parameters are. */
  private static final Map<String, Set<String>> TAKEN =
      Map.of(
          "action",
          Set.of(
              "create", "update", "move", "copy", "delete", "browse", "list", "content", "add",
              "remove"),
          "role",
          Set.of("categories", "versions"),
          "field",
          Stream.concat(
                  EDIT_PARAMETERS.stream(),
                  Stream.of(
                      "id",
                      "parent_id",
                      "subtype",
                      "type",
                      "collection",
                      "key",
                      "file",
                      "mime_type"))
              .collect(toUnmodifiableSet()));

  private Names() {}

  static String checked(String what, String name) {
    if (!name.matches("[A-Za-z][A-Za-z0-9_-]{0,62}")) {
      throw new IllegalArgumentException(
          "the " + what + " " + Phrases.quote(name) + " needs a name of letters, digits, _ and -");
    } else if (TAKEN.getOrDefault(what, Set.of()).contains(name)) {
      throw new IllegalArgumentException(
          "no " + what + " can be called " + name + ", which Spillway uses");
    }
    return name;
  }

  static void checkDistinct(String what, Stream<String> names) {
    Set<String> seen = new HashSet<>();
    names.forEach(
        name -> {
          if (!seen.add(name)) {
            throw new IllegalArgumentException("there are two of the " + what + " " + name);
          }
        });
  }
}
