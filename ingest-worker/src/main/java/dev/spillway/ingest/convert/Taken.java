package dev.spillway.ingest.convert;

import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.Tape;
import java.util.Arrays;
import java.util.BitSet;

/** Notes what of a record the mapping has taken, and works out what is left for ExtendedData. */
final class Taken {
  /** All text in the element is taken. */
  static final int TEXT = 1;

  /** The element is taken with everything in it. */
  static final int WHOLE = 2;

  /** That the element is there is on record: it is a row of a set. */
  static final int PRESENCE = 4;

  /** Not a taking: the element is named in {@code lists}. */
  static final int LIST = 8;

  private static final int LEFT = 16;

  /** A row that leaves nothing, of a set in which another row leaves something. */
  private static final int PLACE = 32;

  /** Its text only names its parent. */
  private static final int LABEL = 64;

  private final Tape tape;
  private byte[] elements = new byte[0];
  private boolean[] attributes = new boolean[0];

  /** The attributes that only name their elements. */
  private final BitSet labels = new BitSet();

  /** The rows of the record's sets that have several, each set followed by -1. */
  private int[] rows = new int[16];

  private int rowsSize;

  Taken(Tape tape) {
    this.tape = tape;
  }

  void clear() {
    rowsSize = 0;
    labels.clear();
    if (elements.length < tape.size() || attributes.length < tape.attributeCount()) {
      elements = new byte[Math.max(elements.length, 2 * tape.size())];
      attributes = new boolean[Math.max(attributes.length, 2 * tape.attributeCount())];
    }
    Arrays.fill(elements, 0, tape.size(), (byte) 0);
    Arrays.fill(attributes, 0, tape.attributeCount(), false);
  }

  void mark(int element, int how) {
    elements[element] |= (byte) how;
  }

  void unmark(int element) {
    elements[element] = 0;
  }

  void markAttribute(int attribute) {
    attributes[attribute] = true;
  }

  /** Marks a match's text, or the attribute that it is. */
  void markValue(Matches matches, int index) {
    if (matches.areAttributes()) {
      markAttribute(matches.get(index));
    } else {
      mark(matches.get(index), TEXT);
    }
  }

  void unmarkValue(Matches matches, int index) {
    if (matches.areAttributes()) {
      attributes[matches.get(index)] = false;
    } else {
      elements[matches.get(index)] &= ~TEXT;
    }
  }

  /** Marks what only names an element, and so is left only if more of that element is. */
  void markLabels(Matches matches) {
    for (int i = 0; i < matches.count(); i++) {
      int number = matches.get(i);
      if (!matches.areAttributes()) {
        mark(number, isAllOfItsParent(number) ? 0 : LABEL);
      } else if (tape.attribute(number).owner() == 0) {
        markAttribute(number);
      } else {
        labels.set(number);
      }
    }
  }

  /** Marks the rows of one set. */
  void markRows(Matches set) {
    int count = set.count();
    if (rows.length <= rowsSize + count) {
      rows = Arrays.copyOf(rows, 2 * (rowsSize + count + 1));
    }
    for (int i = 0; i < count; i++) {
      mark(set.get(i), PRESENCE);
      rows[rowsSize + i] = set.get(i);
    }
    if (count > 1 && !set.path().outside()) {
      rows[rowsSize + count] = -1;
      rowsSize += count + 1;
    }
  }

  /**
   * Whether an element is in ExtendedData only to hold the place of its row, once {@link #settle}
   * has run.
   */
  boolean onlyHoldsPlace(int element) {
    return is(element, PLACE) && !is(element, LEFT);
  }

  boolean is(int element, int how) {
    return (elements[element] & how) != 0;
  }

  boolean isAttributeLeft(int attribute) {
    return !attributes[attribute] && !tape.attribute(attribute).isNilMark();
  }

  /** Whether anything of an element is left, once {@link #settle} has run. */
  boolean isLeft(int element) {
    return is(element, LEFT | PLACE)
        || (is(element, LABEL) && is(tape.element(element).parent(), LEFT));
  }

  void settle() {
    int end = tape.element(0).after();
    for (int number = 1; number < end; number++) {
      mark(number, elements[tape.element(number).parent()] & (TEXT | WHOLE));
    }
    for (int number = end - 1; number > 0; number--) {
      if (!is(number, WHOLE) && (is(number, LEFT) || hasOwnLeft(number))) {
        mark(number, LEFT);
        mark(tape.element(number).parent(), LEFT);
      }
    }
    for (int first = 0, last = 0; first < rowsSize; first = ++last) {
      boolean anyLeft = false;
      for (; rows[last] >= 0; last++) {
        anyLeft |= is(rows[last], LEFT);
      }
      for (int row = first; anyLeft && row < last; row++) {
        holdPlace(rows[row], end);
      }
    }
  }

  private void holdPlace(int row, int end) {
    int above = tape.element(row).parent();
    if (row > 0 && row < end && !is(above, WHOLE)) {
      mark(row, PLACE);
      for (; above > 0 && !is(above, LEFT); above = tape.element(above).parent()) {
        mark(above, LEFT);
      }
    }
  }

  private boolean isAllOfItsParent(int number) {
    Tape.Element element = tape.element(number);
    return element.parent() == number - 1
        && tape.element(element.parent()).after() == element.after();
  }

  private boolean hasOwnLeft(int number) {
    Tape.Element element = tape.element(number);
    boolean bare = !tape.hasChildren(number) && !element.holdsRecords();
    for (int attribute = element.firstAttribute();
        attribute < element.afterAttributes();
        attribute++) {
      if (isAttributeLeft(attribute) && !labels.get(attribute)) {
        return true;
      }
      bare &= !attributes[attribute];
    }
    return !is(number, TEXT | LABEL)
        && ((bare && !is(number, PRESENCE)) || tape.hasOwnText(number));
  }
}
