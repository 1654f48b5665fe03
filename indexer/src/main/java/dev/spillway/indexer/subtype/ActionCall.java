package dev.spillway.indexer.subtype;

import dev.spillway.common.value.Assoc;
import java.sql.Connection;

/** One run of an action on a node. */
public interface ActionCall {
  long id();

  /** The node's name or, for a loaded one without, its key. */
  String name();

  /** The action's parameters, with their types. One that was left out has no entry. */
  Assoc parameters();

  /** The node's ExtendedData, with its fields. What is changed in it is checked and stored. */
  Assoc extendedData();

  void rename(String name);

  /** Gives the user a text as the action's result. */
  void answer(String text);

  /** That of the action's transaction, which must be left open. */
  Connection connection();
}
