package dev.spillway.indexer.subtype;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import java.math.BigDecimal;
import java.util.List;

/** A value that a subtype keeps in ExtendedData under its name, or a parameter of an action. */
public final class Field {
  /** In ExtendedData, dates and times are texts in ISO 8601. */
  public enum Type {
    TEXT,
    INTEGER,
    DECIMAL,
    BOOLEAN,
    DATE,
    TIMESTAMP
  }

  private final String name;
  private final String label;
  private final Type type;
  private final boolean required;
  private final List<String> choices;

  private Field(String name, String label, Type type, boolean required, List<String> choices) {
    this.name = Names.checked("field", name);
    this.label = label;
    this.type = type;
    this.required = required;
    this.choices = List.copyOf(choices);
  }

  /** Takes its key, and what a form calls it. */
  public static Field of(String name, String label, Type type) {
    return new Field(name, label, type, false, List.of());
  }

  /** The same, of type text. */
  public static Field text(String name, String label) {
    return of(name, label, Type.TEXT);
  }

  /** The same field, which must have a value. */
  public Field required() {
    return new Field(name, label, type, true, choices);
  }

  /** The same field, which takes only these values. */
  public Field oneOf(String... values) {
    return new Field(name, label, type, required, List.of(values));
  }

  public String name() {
    return name;
  }

  public String label() {
    return label;
  }

  public Type type() {
    return type;
  }

  public boolean isRequired() {
    return required;
  }

  /** Empty if it takes any value of its type. */
  public List<String> choices() {
    return choices;
  }

  /** Gives the fields among some values their types, takes out the empty ones, or fails. */
  static void convert(List<Field> fields, Assoc values) {
    for (Field field : fields) {
      Object given = values.isKey(field.name) ? values.get(field.name) : Undefined.VALUE;
      if (!(given instanceof Undefined || (given instanceof String text && text.isBlank()))) {
        values.put(field.name, field.valueOf(given));
      } else if (field.required) {
        throw Failure.input(field.name + " is required");
      } else {
        values.delete(field.name);
      }
    }
  }

  private Object valueOf(Object given) {
    // As XML Schema writes them.
    Object value =
        type == Type.BOOLEAN && Json.text(given).matches("[01]")
            ? Json.text(given).equals("1")
            : given;
    String text = requireNonNull(TypedValues.text(AttributeType.valueOf(type.name()), value, name));
    if (!choices.isEmpty() && !choices.contains(text)) {
      throw Failure.input(
          name + " cannot be " + Phrases.quote(text) + "\n" + Suggestion.offer(text, choices));
    }
    return switch (type) {
      case TEXT, DATE, TIMESTAMP -> text;
      case INTEGER -> Long.valueOf(text);
      case DECIMAL -> new BigDecimal(text);
      case BOOLEAN -> Boolean.valueOf(text);
    };
  }
}
