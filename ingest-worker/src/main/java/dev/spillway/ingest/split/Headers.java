package dev.spillway.ingest.split;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.split.Outline;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;

/**
 * A record's ancestors, and their children that came before it. Only the elements that the
 * mapping's paths may lead to are kept, as events that can be played again. An ancestor is known by
 * its depth, with the document at 0.
 */
final class Headers implements Outline {
  /** Hears of each element that has held records, as it closes. */
  @FunctionalInterface
  interface Closings {
    void closed(int depth, KeptElement element);
  }

  private static final TagCopy DOCUMENT = new TagCopy(ElementName.written(""), List.of());

  private final List<OutsidePath> paths;
  private final List<List<Step>> relative;

  /** The document, and then the open elements for as far down as they matter. */
  private final List<KeptElement> open = new ArrayList<>();

  private final List<Interest> interests = new ArrayList<>();

  /** How many more elements are open below those. */
  private int ignored;

  private long changes;
  private LongSupplier offset = () -> -1;
  private Closings closings = (depth, element) -> {};

  Headers(List<OutsidePath> paths) {
    this(paths, 0, List.of(new KeptElement(DOCUMENT)));
  }

  private Headers(List<OutsidePath> paths, int ignored, List<KeptElement> elements) {
    this.paths = paths;
    this.relative =
        paths.stream()
            .filter(path -> path.up() != OutsidePath.ROOT)
            .map(OutsidePath::steps)
            .distinct()
            .toList();
    this.ignored = ignored;
    for (KeptElement element : elements) {
      interests.add(open.isEmpty() ? Interest.of(paths) : interest().in(element.tag, relative));
      open.add(element);
    }
  }

  /** Goes on from what {@link #writeTo} wrote. */
  static Headers read(List<OutsidePath> paths, WireReader in) {
    return new Headers(paths, in.smallNumber(), in.list(KeptElement::read));
  }

  WireWriter writeTo(WireWriter out) {
    return out.number(ignored).list(open, KeptElement::writeTo);
  }

  Headers copy() {
    return read(paths, new WireReader(writeTo(new WireWriter(64)).toArray()));
  }

  /** Has each child noted with its offset, and tells of the groups that close. */
  void follow(LongSupplier reached, Closings listener) {
    offset = reached;
    closings = listener;
  }

  /** Differs from before if {@link #play} may. */
  long changes() {
    return changes;
  }

  /**
   * Plays the document around a record that is on a tape.
   *
   * @param highest the depth above which no path looks at children
   * @param after gives, for a depth, the children that come after the record
   */
  void play(Tape tape, int highest, IntFunction<List<KeptElement>> after) throws IOException {
    for (int depth = 0; depth < open.size(); depth++) {
      if (depth < highest) {
        tape.startElement(open.get(depth).tag);
      } else {
        open.get(depth).playStart(tape);
      }
    }
    tape.recordIsHere();
    for (int depth = open.size() - 1; depth >= 0; depth--) {
      for (KeptElement child : after.apply(depth)) {
        child.play(tape);
      }
      tape.endElement(open.get(depth).tag);
    }
  }

  /**
   * Adds the depths of the ancestors whose later children matter to a path.
   *
   * @param found whether it has found something without those, which then can only decide its
   *     conditions
   */
  void findAfter(OutsidePath path, int start, boolean found, BitSet depths) {
    int depth = start;
    boolean asks = path.steps().stream().anyMatch(step -> !step.childrenAsked().isEmpty());
    for (Step step : path.steps()) {
      if (step.anyDepth() && (asks || !found)) {
        depths.set(depth, open.size());
      }
      if (step.anyDepth() || step.attribute()) {
        return;
      }
      boolean goesDown = depth + 1 < open.size() && step.takes(open.get(depth + 1).tag);
      if (!found && (!goesDown || step.name().isWildcard())) {
        depths.set(depth);
      }
      if (!goesDown) {
        return;
      }
      depth++;
      if (!step.childrenAsked().isEmpty()) {
        depths.set(depth);
      }
    }
  }

  /** Those of an ancestor's later children that a record at some offset may take values from. */
  List<KeptElement> after(Tail tail, long record) throws Refusal {
    TagCopy own = tail.depth() + 1 < open.size() ? open.get(tail.depth() + 1).tag : DOCUMENT;
    if (tail.dropped().stream()
        .anyMatch(name -> own.equals(DOCUMENT) || !name.equals(own.localName()))) {
      throw KeptElement.tooMany();
    }
    List<KeptElement> children = new ArrayList<>();
    for (KeptElement.Part part : tail.parts()) {
      KeptElement child = requireNonNull(part.element());
      if (part.offset() > record && !interests.get(tail.depth()).isOtherGroup(child.tag, own)) {
        children.add(child);
      }
    }
    return children;
  }

  @Override
  public void open(StartTag tag) {
    Interest interest = ignored > 0 || paths.isEmpty() ? null : interest().in(tag, relative);
    if (interest == null || (!interest.reached() && relative.isEmpty())) {
      ignored++;
    } else {
      open.add(new KeptElement(TagCopy.of(tag)));
      interests.add(interest);
      changes++;
    }
  }

  @Override
  public void close() {
    if (ignored > 0) {
      ignored--;
      return;
    }
    changes++;
    KeptElement closed = open.remove(open.size() - 1);
    boolean reached = interests.remove(open.size()).reached();
    KeptElement parent = open.get(open.size() - 1);
    if (closed.holdsRecords) {
      // A finished group says nothing about the records after it, and neither does a document.
      closings.closed(open.size(), closed);
    } else if (reached && open.size() > 1) {
      if (!closed.dropped.isEmpty()) {
        parent.dropped.add(closed.tag.localName());
      }
      parent.add(new KeptElement.Part(closed, "", offset.getAsLong()));
    }
  }

  @Override
  public boolean wantsText() {
    return ignored == 0
        && open.size() > 1
        && interest().whole()
        && !open.get(open.size() - 1).holdsRecords;
  }

  @Override
  public void text(char[] text, int start, int length) {
    open.get(open.size() - 1).add(new KeptElement.Part(null, new String(text, start, length), -1));
  }

  /**
   * Notes that the open elements are a record's ancestors. Their earlier namesakes are other
   * groups.
   */
  void record() {
    for (int depth = open.size() - 1; depth > 0 && !open.get(depth).holdsRecords; depth--) {
      TagCopy own = open.get(depth).tag;
      Interest above = interests.get(depth - 1);
      open.get(depth).holdsRecords = true;
      open.get(depth - 1).forget(child -> above.isOtherGroup(child, own));
      open.get(depth - 1).dropped.remove(own.localName());
    }
  }

  /** Fails if an ancestor from some depth down has had more than it could keep. */
  void checkComplete(int highest) throws Refusal {
    for (int depth = Math.max(1, highest); depth < open.size(); depth++) {
      if (!open.get(depth).dropped.isEmpty()) {
        throw KeptElement.tooMany();
      }
    }
  }

  private Interest interest() {
    return interests.get(interests.size() - 1);
  }
}
