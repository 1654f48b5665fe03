package dev.spillway.ingest.split;

import dev.spillway.common.settings.Sizes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An element outside the records, with those of its children that a path may lead to. */
final class KeptElement {
  /** Each split carries them, and each record plays them. */
  private static final int LARGEST = 256 << 10;

  /** Stands for the element's own text among what it has dropped. */
  private static final String TEXT = "";

  /**
   * A finished child, or some text.
   *
   * @param offset where it ends in the source; -1 if it has come in a snapshot
   */
  record Part(@Nullable KeptElement element, String text, long offset) {
    long size() {
      return element == null ? text.length() : element.size;
    }
  }

  final TagCopy tag;
  final List<Part> parts = new ArrayList<>();

  /** Names of children that were too many to keep. That is harmless if they are other groups. */
  final Set<String> dropped = new HashSet<>();

  boolean holdsRecords;
  private long size;

  KeptElement(TagCopy tag) {
    this.tag = tag;
    this.size = 32 + tag.entries().stream().mapToLong(entry -> 32 + entry.value().length()).sum();
  }

  static Refusal tooMany() {
    return new Refusal(
        "the values that records take from outside them come to more than " + Sizes.format(LARGEST),
        "Make the mapping's paths from the root, or through \"..\", more exact.");
  }

  void add(Part part) {
    parts.add(part);
    size += part.size();
    if (size > LARGEST) {
      String name =
          parts.stream()
              .map(Part::element)
              .filter(Objects::nonNull)
              .reduce((earlier, later) -> later)
              .map(last -> last.tag.localName())
              .orElse(TEXT);
      forget(child -> child.localName().equals(name));
      dropped.add(name);
    }
  }

  /** Forgets some of the finished children, and the text between children. */
  void forget(Predicate<TagCopy> which) {
    size -= parts.stream().mapToLong(Part::size).sum();
    parts.removeIf(part -> part.element() == null || which.test(part.element().tag));
    size += parts.stream().mapToLong(Part::size).sum();
  }

  /** Plays its start and all that it has so far. */
  void playStart(SaxHandler handler) throws IOException {
    handler.startElement(tag);
    for (Part part : parts) {
      if (part.element() == null) {
        handler.characters(part.text().toCharArray(), 0, part.text().length());
      } else {
        part.element().play(handler);
      }
    }
  }

  void play(SaxHandler handler) throws IOException {
    playStart(handler);
    handler.endElement(tag);
  }

  void writeTo(WireWriter out) {
    Checkpoints.write(tag, out);
    out.flag(holdsRecords)
        .list(
            parts,
            (part, to) -> {
              to.text(part.element() == null ? part.text() : null);
              if (part.element() != null) {
                part.element().writeTo(to);
              }
            });
  }

  static KeptElement read(WireReader in) {
    KeptElement element = new KeptElement(Checkpoints.tag(in));
    element.holdsRecords = in.flag();
    in.list(
            from -> {
              String text = from.textOrNull();
              return text == null ? new Part(read(from), "", -1) : new Part(null, text, -1);
            })
        .forEach(element::add);
    return element;
  }
}
