package dev.spillway.ingest.split;

import dev.spillway.common.settings.Sizes;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.split.Outline;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a record may take values from outside itself: its ancestors, and their children that came
 * before it. Only the elements on the mapping's absolute paths are kept, as events that can be
 * played again.
 */
public final class Headers implements Outline {
  /** Each split carries them, and each record plays them. */
  private static final int LARGEST = 256 << 10;

  private static final TagCopy DOCUMENT = new TagCopy(ElementName.written(""), List.of());

  /** A finished child, or some text, of an element that is kept. */
  private record Part(@Nullable Kept element, String text) {}

  private static final class Kept {
    final TagCopy tag;
    final List<Part> parts = new ArrayList<>();

    /** Names of children that were too many to keep. That is harmless if they are other groups. */
    final Set<String> dropped = new HashSet<>();

    boolean holdsRecords;
    long size;

    Kept(TagCopy tag) {
      this.tag = tag;
      this.size = 32 + tag.entries().stream().mapToLong(entry -> 32 + entry.value().length()).sum();
    }

    void add(Part part) {
      parts.add(part);
      size += sizeOf(part);
    }

    /** Forgets the finished children of a name, and the text between children. */
    void forget(String name) {
      List<Part> others =
          parts.stream()
              .filter(
                  part -> part.element() != null && !part.element().tag.localName().equals(name))
              .toList();
      size -= parts.stream().mapToLong(Headers::sizeOf).sum();
      parts.clear();
      others.forEach(this::add);
    }
  }

  private final List<ValuePath> paths;

  /** The document, and then the open elements for as far down as they are on a path. */
  private final List<Kept> open = new ArrayList<>();

  /** How many more elements are open below those. */
  private int ignored;

  Headers(List<ValuePath> paths) {
    this.paths = paths;
    open.add(new Kept(DOCUMENT));
  }

  /** Goes on from a {@link #snapshot}. */
  Headers(List<ValuePath> paths, Bytes snapshot) {
    this.paths = paths;
    WireReader in = new WireReader(snapshot.toArray());
    this.ignored = in.smallNumber();
    open.addAll(in.list(Headers::read));
  }

  public Bytes snapshot() {
    return Bytes.of(new WireWriter(64).number(ignored).list(open, Headers::write).toArray());
  }

  /** Plays a nameless element that stands for the document, with all that is kept inside it. */
  public void play(SaxHandler handler) throws IOException {
    if (!paths.isEmpty()) {
      for (Kept element : open) {
        playStart(element, handler);
      }
      for (int depth = open.size() - 1; depth >= 0; depth--) {
        handler.endElement(open.get(depth).tag);
      }
    }
  }

  @Override
  public void open(StartTag tag) {
    if (ignored == 0 && paths.stream().anyMatch(path -> mayLeadThrough(path, tag))) {
      open.add(new Kept(TagCopy.of(tag)));
    } else {
      ignored++;
    }
  }

  @Override
  public void close() throws Refusal {
    if (ignored > 0) {
      ignored--;
      return;
    }
    Kept closed = open.remove(open.size() - 1);
    // A finished group, or document, says nothing about the records after it.
    if (!closed.holdsRecords && open.size() > 1) {
      if (!closed.dropped.isEmpty()) {
        open.get(open.size() - 1).dropped.add(closed.tag.localName());
      }
      add(new Part(closed, ""));
    }
  }

  @Override
  public boolean wantsText() {
    return ignored == 0 && open.size() > 1 && !open.get(open.size() - 1).holdsRecords;
  }

  @Override
  public void text(char[] text, int start, int length) throws Refusal {
    add(new Part(null, new String(text, start, length)));
  }

  /**
   * Notes that the open elements are a record's ancestors. Their earlier namesakes are other
   * groups.
   */
  void record() throws Refusal {
    for (int depth = open.size() - 1; depth > 0; depth--) {
      Kept ancestor = open.get(depth);
      if (!ancestor.dropped.isEmpty()) {
        throw tooMany();
      } else if (!ancestor.holdsRecords) {
        ancestor.holdsRecords = true;
        open.get(depth - 1).forget(ancestor.tag.localName());
        open.get(depth - 1).dropped.remove(ancestor.tag.localName());
      }
    }
  }

  private void add(Part part) throws Refusal {
    Kept parent = open.get(open.size() - 1);
    parent.add(part);
    if (parent.size > LARGEST) {
      String name =
          parent.parts.stream()
              .map(Part::element)
              .filter(Objects::nonNull)
              .reduce((earlier, later) -> later)
              .orElseThrow(Headers::tooMany)
              .tag
              .localName();
      parent.forget(name);
      parent.dropped.add(name);
    }
  }

  private static Refusal tooMany() {
    return new Refusal(
        "the values that records take from above them come to more than " + Sizes.format(LARGEST),
        "Make the mapping's paths from the root more exact.");
  }

  /** Whether a path may go through this child of the open elements, or end at or above it. */
  private boolean mayLeadThrough(ValuePath path, StartTag tag) {
    for (int depth = 1; depth <= Math.min(open.size(), path.steps().size()); depth++) {
      Step step = path.steps().get(depth - 1);
      String name = depth == open.size() ? tag.localName() : open.get(depth).tag.localName();
      if (step.anyDepth()) {
        return true;
      } else if (step.attribute()
          || !(step.name().isWildcard() || step.name().localName().equals(name))) {
        return false;
      }
    }
    return true;
  }

  private static long sizeOf(Part part) {
    return part.element() == null ? part.text().length() : part.element().size;
  }

  private static void playStart(Kept element, SaxHandler handler) throws IOException {
    handler.startElement(element.tag);
    for (Part part : element.parts) {
      if (part.element() == null) {
        handler.characters(part.text().toCharArray(), 0, part.text().length());
      } else {
        playStart(part.element(), handler);
        handler.endElement(part.element().tag);
      }
    }
  }

  private static void write(Kept element, WireWriter out) {
    Checkpoints.write(element.tag.name(), out);
    out.list(
        element.tag.entries(),
        (entry, to) -> Checkpoints.write(entry.name(), to).text(entry.value()));
    out.flag(element.holdsRecords)
        .list(
            element.parts,
            (part, to) -> {
              to.text(part.element() == null ? part.text() : null);
              if (part.element() != null) {
                write(part.element(), to);
              }
            });
  }

  private static Kept read(WireReader in) {
    Kept element =
        new Kept(
            new TagCopy(
                Checkpoints.name(in),
                in.list(from -> new TagCopy.Entry(Checkpoints.name(from), from.text()))));
    element.holdsRecords = in.flag();
    in.list(
            from -> {
              String text = from.textOrNull();
              return text == null ? new Part(read(from), "") : new Part(null, text);
            })
        .forEach(element::add);
    return element;
  }
}
