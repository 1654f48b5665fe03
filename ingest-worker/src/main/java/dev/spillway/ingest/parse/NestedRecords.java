package dev.spillway.ingest.parse;

import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.xml.event.Locator;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.split.RecordReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes a record with records inside it as it streams by, and puts each on a tape without those
 * inside it. Only the open ones are held.
 */
public final class NestedRecords implements SaxHandler, Closeable {
  /**
   * A record that has ended.
   *
   * @param index counts the records in the order of their starts, from 0
   * @param outer the index of the record that holds it, or -1
   * @param element the number of its element among all those of the outermost record
   * @param places where each element on the tape starts
   */
  public record Ended(int index, int outer, int element, List<Place> places) {}

  /** Is told of each record while it is on the tape: the inner ones first. */
  @FunctionalInterface
  public interface Listener {
    void ended(Ended record) throws IOException;
  }

  private static final class Open {
    final Ended record;
    int depth;

    Open(Ended record) {
      this.record = record;
    }
  }

  private final Step step;
  private final ReadOptions options;
  private final boolean spacePreservedAbove;
  private final Tape target;
  private final Listener listener;
  private final List<Open> open = new ArrayList<>();

  /** One for each level that has been reached. */
  private final List<Tape> tapes = new ArrayList<>();

  private Locator locator = () -> Place.START;
  private int records;
  private int elements;

  /**
   * Prepares for the reader's current record, in which the elements that a step takes are records
   * too.
   */
  public NestedRecords(
      RecordReader reader, Step step, ReadOptions options, Tape target, Listener listener) {
    this.step = step;
    this.options = options;
    this.spacePreservedAbove = Tape.preservesSpaceAround(reader);
    this.target = target;
    this.listener = listener;
  }

  @Override
  public void setDocumentLocator(Locator given) {
    locator = given;
  }

  @Override
  public void startElement(StartTag tag) throws IOException {
    if (open.isEmpty() || step.takes(tag)) {
      startRecord();
    }
    elements = Math.incrementExact(elements);
    innermost().depth++;
    innermost().record.places().add(locator.place());
    tape().startElement(tag);
  }

  @Override
  public void endElement(Name ended) throws IOException {
    tape().endElement(ended);
    if (--innermost().depth == 0) {
      target.copy(tape());
      tape().close();
      listener.ended(open.remove(open.size() - 1).record);
    }
  }

  @Override
  public void characters(char[] text, int start, int length) throws IOException {
    tape().characters(text, start, length);
  }

  @Override
  public void ignorableWhitespace(char[] text, int start, int length) throws IOException {
    characters(text, start, length);
  }

  @Override
  public void close() throws IOException {
    for (Tape tape : tapes) {
      tape.close();
    }
  }

  private void startRecord() throws IOException {
    if (tapes.stream().limit(open.size()).mapToLong(Tape::weight).sum()
        > options.limits().recordSize()) {
      throw Tape.tooLarge(options.limits());
    } else if (tapes.size() == open.size()) {
      tapes.add(new Tape(options.limits(), options.tempFiles()));
    }
    tapes
        .get(open.size())
        .begin(open.isEmpty() ? spacePreservedAbove : tape().preservesSpaceHere());
    open.add(
        new Open(
            new Ended(
                records++,
                open.isEmpty() ? -1 : innermost().record.index(),
                elements,
                new ArrayList<>())));
  }

  private Open innermost() {
    return open.get(open.size() - 1);
  }

  private Tape tape() {
    return tapes.get(open.size() - 1);
  }
}
