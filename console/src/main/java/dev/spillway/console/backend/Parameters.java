package dev.spillway.console.backend;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.TypedValues;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The entries of a JSON object or a form, which are taken out one by one. */
final class Parameters {
  private final Map<String, Object> rest;

  Parameters(Map<String, ?> given) {
    this.rest = new LinkedHashMap<>(given);
  }

  Optional<String> peek(String name) {
    return Optional.ofNullable(TypedValues.text(AttributeType.TEXT, rest.get(name), name));
  }

  Optional<String> text(String name) {
    return take(name, AttributeType.TEXT).filter(text -> !text.isEmpty());
  }

  Optional<Long> number(String name) {
    return take(name, AttributeType.INTEGER).map(Long::valueOf);
  }

  boolean flag(String name) {
    return take(name, AttributeType.BOOLEAN).map(Boolean::valueOf).orElse(false);
  }

  /** Those that have not been taken. */
  Map<String, Object> rest() {
    return rest;
  }

  void checkNoneLeft() {
    if (!rest.isEmpty()) {
      throw Failure.usage(
          "there is no parameter " + Phrases.quote(rest.keySet().iterator().next()));
    }
  }

  private Optional<String> take(String name, AttributeType type) {
    return Optional.ofNullable(TypedValues.text(type, rest.remove(name), name));
  }
}
