package dev.spillway.ingest.parse;

import dev.spillway.ingest.mapping.path.ValuePath;
import java.util.Arrays;

/** The elements or attributes that one path found, in document order. */
public final class Matches {
  private final ValuePath path;
  private final boolean attributes;
  private int[] numbers = new int[4];
  private int count;
  private boolean disordered;

  Matches(ValuePath path) {
    this.path = path;
    this.attributes = path.endsInAttribute();
  }

  public ValuePath path() {
    return path;
  }

  /** Whether the numbers are those of attributes. */
  public boolean areAttributes() {
    return attributes;
  }

  public int count() {
    if (disordered) {
      // With "//" twice in a path, there are several ways to one element.
      numbers = Arrays.stream(numbers, 0, count).sorted().distinct().toArray();
      count = numbers.length;
      disordered = false;
    }
    return count;
  }

  public int get(int index) {
    return numbers[index];
  }

  /** The element that a match is, or is on. */
  public int element(int index, Tape tape) {
    return attributes ? tape.attribute(numbers[index]).owner() : numbers[index];
  }

  /**
   * Drops the matches from an element on, if there are any before it, and says whether there are.
   */
  boolean keepOnlyBefore(int element, Tape tape) {
    int before = 0;
    while (before < count() && element(before, tape) < element) {
      before++;
    }
    count = before > 0 ? before : count;
    return before > 0;
  }

  void clear() {
    count = 0;
    disordered = false;
  }

  void add(int number) {
    if (count == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * count);
    }
    disordered |= count > 0 && number <= numbers[count - 1];
    numbers[count++] = number;
  }
}
