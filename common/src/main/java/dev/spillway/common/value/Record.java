package dev.spillway.common.value;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Values under named fields, whose positions count from 1. A Record taken from a {@link RecArray}
 * is that row itself: a change to one shows in the other. Not safe for several threads.
 */
@SuppressWarnings("JavaLangClash") // The name is the one that users of RecArrays know.
public final class Record {
  /** Shared with the RecArray, and its other Records, while this is one of its rows. */
  private List<String> fields;

  private final List<Object> values = new ArrayList<>();

  Record(List<String> fields, List<?> values) {
    this.fields = fields;
    setValues(values);
  }

  /** Creates a Record of its own. Missing values are Undefined, and extra ones are ignored. */
  public static Record create(List<String> fieldNames, List<?> values) {
    if (Set.copyOf(fieldNames).size() < fieldNames.size()) {
      throw new IllegalArgumentException("a field is named twice in " + fieldNames);
    }
    return new Record(List.copyOf(fieldNames), values);
  }

  public List<String> fieldNames() {
    return List.copyOf(fields);
  }

  /** Returns a field's position, or 0 if there is no such field. */
  public int isColumn(String fieldName) {
    return fields.indexOf(fieldName) + 1;
  }

  /**
   * Returns the value of a field.
   *
   * @throws IllegalArgumentException if there is no such field
   */
  public Object get(String fieldName) {
    return get(positionOf(fieldName));
  }

  /** Returns the value at a position from 1 to the number of fields. */
  public Object get(int position) {
    return values.get(position - 1);
  }

  public void set(String fieldName, @Nullable Object value) {
    set(positionOf(fieldName), value);
  }

  public void set(int position, @Nullable Object value) {
    values.set(position - 1, Values.checked(value));
  }

  /** Returns one value for each field. */
  public List<Object> values() {
    return List.copyOf(values);
  }

  /** Replaces all values, by position. Missing ones are Undefined, and extra ones are ignored. */
  public void setValues(List<?> replacements) {
    List<Object> checked = new ArrayList<>(fields.size());
    for (int i = 0; i < fields.size(); i++) {
      checked.add(i < replacements.size() ? Values.checked(replacements.get(i)) : Undefined.VALUE);
    }
    values.clear();
    values.addAll(checked);
  }

  void fieldAdded() {
    values.add(Undefined.VALUE);
  }

  void fieldDropped(int position) {
    values.remove(position - 1);
  }

  /** Keeps the fields as they are now, for a row that leaves its RecArray. */
  void detach() {
    fields = List.copyOf(fields);
  }

  private int positionOf(String fieldName) {
    int position = isColumn(fieldName);
    if (position == 0) {
      throw new IllegalArgumentException("no field \"" + fieldName + "\" among " + fields);
    }
    return position;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Record that && fields.equals(that.fields) && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return Objects.hash(fields, values);
  }

  @Override
  public String toString() {
    return IntStream.range(0, fields.size())
        .mapToObj(i -> fields.get(i) + "=" + values.get(i))
        .collect(joining(", ", "(", ")"));
  }
}
