package dev.spillway.common.value;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A changeable map from values to values that keeps its keys in the order of their arrival. An
 * absent key reads as Undefined. Not safe for several threads.
 */
public final class Assoc {
  private final Map<Object, Object> entries = new LinkedHashMap<>();

  /** Creates an empty Assoc. */
  public Assoc() {}

  /** Creates an Assoc with the entries of a map. */
  public static Assoc of(Map<?, ?> entries) {
    Assoc assoc = new Assoc();
    entries.forEach(assoc::put);
    return assoc;
  }

  /** Returns the key's value, or Undefined. */
  public Object get(Object key) {
    return entries.getOrDefault(key, Undefined.VALUE);
  }

  /** Sets a key's value and returns this Assoc. */
  public Assoc put(Object key, @Nullable Object value) {
    entries.put(Values.checked(key), Values.checked(value));
    return this;
  }

  /** True if the key is there, even with Undefined as its value. */
  public boolean isKey(Object key) {
    return entries.containsKey(key);
  }

  /** Removes a key, and says whether it was there. */
  public boolean delete(Object key) {
    return entries.remove(key) != null;
  }

  public List<Object> keys() {
    return List.copyOf(entries.keySet());
  }

  public List<Object> items() {
    return List.copyOf(entries.values());
  }

  public int size() {
    return entries.size();
  }

  /** Returns a new Assoc with the same entries; containers among the values are shared. */
  public Assoc copy() {
    return of(entries);
  }

  /** Returns a live, read-only view. */
  public Map<Object, Object> asMap() {
    return Collections.unmodifiableMap(entries);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Assoc assoc && entries.equals(assoc.entries);
  }

  @Override
  public int hashCode() {
    return entries.hashCode();
  }

  @Override
  public String toString() {
    return entries.toString();
  }
}
