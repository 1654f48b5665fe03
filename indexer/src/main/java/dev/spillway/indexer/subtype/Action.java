package dev.spillway.indexer.subtype;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.Entered;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/**
 * Something that can be done to a node.
 *
 * @param name what commands and routes call it
 * @param label what its button says
 */
public record Action(String name, String label, List<Field> parameters, Handler handler) {
  /**
   * Runs in one transaction, with the node locked. A transaction that is undone is run again, so
   * only what goes through the call happens exactly once.
   */
  @FunctionalInterface
  public interface Handler {
    /** May throw a {@link Failure}, which undoes it and is shown to the user. */
    void run(ActionCall call) throws SQLException;
  }

  public Action {
    Names.checked("action", name);
    Names.checkDistinct("parameter", parameters.stream().map(Field::name));
    parameters = List.copyOf(parameters);
  }

  /** Checks the parameters that a user has given, and returns them with their types. */
  @Internal
  public Assoc arguments(Map<String, ?> given) {
    List<String> names = parameters.stream().map(Field::name).toList();
    Assoc values = new Assoc();
    given.forEach(
        (key, value) -> {
          if (!names.contains(key)) {
            throw Failure.usage(
                "the action "
                    + name
                    + " has no parameter "
                    + Phrases.quote(key)
                    + "\n"
                    + (names.isEmpty() ? "It takes none." : Suggestion.offer(key, names)));
          }
          values.put(key, value instanceof Entered entered ? entered.text() : value);
        });
    Field.convert(parameters, values);
    return values;
  }
}
