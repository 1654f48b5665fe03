package dev.spillway.ingest.tape;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.ingest.path.NameTest;
import dev.spillway.xml.decode.StrictDecoder;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.TagCopy;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The records inside a record, each of which can be put on a tape of its own without those inside
 * it.
 */
public final class NestedRecords {
  private final Tape whole;
  private final BitSet records = new BitSet();
  private final char[] piece = new char[4096];

  /** Finds the elements of a tape that have a name; the tape's own record is the first. */
  public NestedRecords(Tape whole, NameTest name) {
    this.whole = whole;
    records.set(0);
    for (int number = 1; number < whole.size(); number++) {
      Tape.Element element = whole.element(number);
      records.set(number, name.matches(element.uri(), element.prefix(), element.localName(), true));
    }
  }

  /** The numbers of the records' elements, in document order. */
  public int[] all() {
    return records.stream().toArray();
  }

  /** The record that holds this one, or -1. */
  public int parentOf(int record) {
    int parent = whole.element(record).parent();
    while (parent >= 0 && !records.get(parent)) {
      parent = whole.element(parent).parent();
    }
    return parent;
  }

  /**
   * Puts a record on another tape, and returns for each element there its number on the whole one.
   */
  public List<Integer> copy(int record, Tape to) throws IOException {
    List<Integer> numbers = new ArrayList<>();
    to.begin(whole.element(record).preservesSpace());
    copyElement(record, to, numbers);
    return numbers;
  }

  private void copyElement(int number, Tape to, List<Integer> numbers) throws IOException {
    Tape.Element element = whole.element(number);
    numbers.add(number);
    to.startElement(
        new TagCopy(
            ElementName.copyOf(element),
            IntStream.range(element.firstAttribute(), element.afterAttributes())
                .mapToObj(whole::attribute)
                .map(
                    attribute ->
                        new TagCopy.Entry(ElementName.copyOf(attribute), attribute.value()))
                .toList()));
    long at = element.textStart();
    for (int child = number + 1; child < element.after(); child = whole.element(child).after()) {
      copyText(at, whole.element(child).textStart(), to);
      if (!records.get(child)) {
        copyElement(child, to, numbers);
      }
      at = whole.element(child).textEnd();
    }
    copyText(at, element.textEnd(), to);
    to.endElement(element);
  }

  private void copyText(long from, long end, Tape to) throws IOException {
    if (from < end) {
      try (Reader text =
          new StrictDecoder(
              whole.text().open(from, end), UTF_8, (int) Math.min(piece.length, end - from))) {
        for (int length; (length = text.read(piece)) > 0; ) {
          to.characters(piece, 0, length);
        }
      }
    }
  }
}
