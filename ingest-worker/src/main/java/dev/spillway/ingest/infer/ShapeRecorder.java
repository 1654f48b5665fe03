package dev.spillway.ingest.infer;

import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.parse.TapeText;
import java.io.IOException;

/** Adds the record on a tape to the shape of its kind. */
final class ShapeRecorder {

  private final Tape tape;
  private final long textSize;
  private final Paths paths;

  ShapeRecorder(Tape tape, long textSize, Paths paths) {
    this.paths = paths;
    this.tape = tape;
    this.textSize = textSize;
  }

  void record(Shape kind) throws IOException {
    record(kind, 0, false);
  }

  private void record(Shape shape, int number, boolean repeated) throws IOException {
    Tape.Element element = tape.element(number);
    boolean hasChildren = tape.hasChildren(number);
    shape.seen(tape.hasOwnText(number), hasChildren, repeated);
    recordText(shape.evidence(), element, hasChildren);
    for (int index = element.firstAttribute(); index < element.afterAttributes(); index++) {
      Tape.XmlAttribute attribute = tape.attribute(index);
      Shape field =
          attribute.isNilMark() ? null : paths.below(shape.attributes(), attribute.qName());
      if (field != null) {
        field.seen(true, false, false);
        field.evidence().add(attribute.value());
      }
    }
    tape.linkChildren(number);
    for (int child = number + 1; child < element.after(); child = tape.element(child).after()) {
      Shape field = paths.below(shape.children(), tape.element(child).label().text());
      if (field != null) {
        record(field, child, tape.element(child).repeats());
      }
    }
  }

  private void recordText(TypeEvidence evidence, Tape.Element element, boolean hasChildren)
      throws IOException {
    TapeText text = tape.text();
    long from =
        element.preservesSpace()
            ? element.textStart()
            : text.skipSpace(element.textStart(), element.textEnd());
    long to =
        element.preservesSpace() ? element.textEnd() : text.dropSpace(from, element.textEnd());
    if (to - from > textSize) {
      evidence.addOversized();
    } else if (evidence.isCurious()) {
      // Text that runs through children is never given a type, so it need not be put together.
      evidence.add(hasChildren ? "<>" : text.string(from, to));
    } else if (from < to) {
      evidence.addUnseen();
    }
  }
}
