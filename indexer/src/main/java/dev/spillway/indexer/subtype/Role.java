package dev.spillway.indexer.subtype;

import java.util.List;

/** Fields and actions that several subtypes share. */
public record Role(String name, List<Field> fields, List<Action> actions) {
  public Role {
    Names.checked("role", name);
    fields = List.copyOf(fields);
    actions = List.copyOf(actions);
  }
}
