package dev.spillway.common.value;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A changeable table of values with named fields. Records and fields count from 1. Where values are
 * given as a list, missing ones are Undefined and extra ones are ignored. Not safe for several
 * threads.
 */
public final class RecArray implements Iterable<Record> {
  private final List<String> fields = new ArrayList<>();
  private final List<Record> records = new ArrayList<>();

  private RecArray() {}

  /** Creates a RecArray with no records. */
  public static RecArray create(String... fieldNames) {
    return create(List.of(fieldNames), 0);
  }

  /** Creates a RecArray with {@code count} records, all of whose values are Undefined. */
  public static RecArray create(List<String> fieldNames, int count) {
    RecArray array = new RecArray();
    array.addFields(fieldNames);
    array.allocate(count);
    return array;
  }

  /** Returns the number of records. */
  public int size() {
    return records.size();
  }

  public List<String> fieldNames() {
    return List.copyOf(fields);
  }

  /** Returns a field's position, or 0 if there is no such field. */
  public int isColumn(String fieldName) {
    return fields.indexOf(fieldName) + 1;
  }

  /** Adds a field unless it is there already, and returns its position. */
  public int addField(String fieldName) {
    if (!fields.contains(fieldName)) {
      fields.add(fieldName);
      records.forEach(Record::fieldAdded);
    }
    return isColumn(fieldName);
  }

  /** Adds each field, and returns the position of the last, or 0 for an empty list. */
  public int addFields(List<String> fieldNames) {
    int position = 0;
    for (String fieldName : fieldNames) {
      position = addField(fieldName);
    }
    return position;
  }

  /** Removes a field, and says whether it was there. */
  public boolean dropField(String fieldName) {
    return dropField(isColumn(fieldName));
  }

  /** Removes the field at a position, and says whether there was one. */
  public boolean dropField(int position) {
    if (!hasField(position)) {
      return false;
    }
    fields.remove(position - 1);
    records.forEach(record -> record.fieldDropped(position));
    return true;
  }

  /** Renames a field; false if it is absent or another field has the new name. */
  public boolean renameField(String fieldName, String newName) {
    return renameField(isColumn(fieldName), newName);
  }

  /** Renames the field at a position; false if there is none or another field has the new name. */
  public boolean renameField(int position, String newName) {
    if (!hasField(position) || (fields.contains(newName) && isColumn(newName) != position)) {
      return false;
    }
    fields.set(position - 1, newName);
    return true;
  }

  /** Returns a field's values, or nothing if there is no such field. */
  public Optional<List<Object>> columnToList(String fieldName) {
    return columnToList(isColumn(fieldName));
  }

  /** Returns the values of the field at a position, or nothing if there is none. */
  public Optional<List<Object>> columnToList(int position) {
    return hasField(position)
        ? Optional.of(records.stream().map(record -> record.get(position)).toList())
        : Optional.empty();
  }

  /** Returns the record at a position from 1 to {@link #size}. */
  public Record get(int position) {
    return records.get(position - 1);
  }

  /** Returns the values of the record at a position from 1 to {@link #size}. */
  public List<Object> getRecord(int position) {
    return get(position).values();
  }

  /** Adds a record at the end, and returns its position. */
  public int addRecord(List<?> values) {
    records.add(new Record(fields, values));
    return size();
  }

  /** Inserts a record and returns it. A position past the end is reached with Undefined records. */
  public Record insertRecordAt(List<?> values, int position) {
    Record record = new Record(fields, values);
    allocate(Math.max(size(), position - 1));
    records.add(position - 1, record);
    return record;
  }

  /** Inserts a record's values by position, whatever its fields are called. */
  public Record insertRecordAt(Record values, int position) {
    return insertRecordAt(values.values(), position);
  }

  /** Replaces a record's values and returns it; a position out of range changes nothing. */
  public Optional<Record> setRecord(List<?> values, int position) {
    if (position < 1 || position > size()) {
      return Optional.empty();
    }
    get(position).setValues(values);
    return Optional.of(get(position));
  }

  /** Replaces a record's values with those of another, by position. */
  public Optional<Record> setRecord(Record values, int position) {
    return setRecord(values.values(), position);
  }

  /**
   * Removes the records from {@code first} to {@code last}; false, and no change, if any is absent.
   */
  public boolean dropRecords(int first, int last) {
    if (first < 1 || last < first || last > size()) {
      return false;
    }
    List<Record> dropped = records.subList(first - 1, last);
    dropped.forEach(Record::detach);
    dropped.clear();
    return true;
  }

  /** Cuts the RecArray, or fills it with Undefined records, to {@code count}, and returns that. */
  public int allocate(int count) {
    if (count < 0) {
      throw new IllegalArgumentException("a RecArray cannot have " + count + " records");
    }
    dropRecords(count + 1, size());
    while (size() < count) {
      addRecord(List.of());
    }
    return count;
  }

  /** Returns a new RecArray with records of its own; containers among the values are shared. */
  public RecArray copy() {
    RecArray copy = create(fields, 0);
    records.forEach(record -> copy.addRecord(record.values()));
    return copy;
  }

  /** Sorts with regard to letter case; see {@link #sort(List, boolean)}. */
  public RecArray sort(Object... by) {
    return sort(List.of(by), false);
  }

  /**
   * Sorts in place, in the order of {@link Values#compare}, and returns this RecArray. Equal
   * records keep their order.
   *
   * @param by field names or positions; a negative position sorts from high to low
   * @throws IllegalArgumentException if one of them is no field; nothing is then moved
   */
  public RecArray sort(List<?> by, boolean ignoreCase) {
    List<Comparator<Record>> orders = new ArrayList<>();
    for (Object field : by) {
      int signed =
          field instanceof String name ? isColumn(name) : field instanceof Integer at ? at : 0;
      int position = Math.abs(signed);
      if (!hasField(position)) {
        throw new IllegalArgumentException(
            "cannot sort by " + field + ": the fields are " + fields);
      }
      Comparator<Record> rising =
          (a, b) -> Values.compare(a.get(position), b.get(position), ignoreCase);
      orders.add(signed < 0 ? rising.reversed() : rising);
    }
    orders.stream().reduce(Comparator::thenComparing).ifPresent(records::sort);
    return this;
  }

  @Override
  public Iterator<Record> iterator() {
    return Collections.unmodifiableList(records).iterator();
  }

  private boolean hasField(int position) {
    return position >= 1 && position <= fields.size();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RecArray that
        && fields.equals(that.fields)
        && records.equals(that.records);
  }

  @Override
  public int hashCode() {
    return Objects.hash(fields, records);
  }

  @Override
  public String toString() {
    return records.toString();
  }
}
