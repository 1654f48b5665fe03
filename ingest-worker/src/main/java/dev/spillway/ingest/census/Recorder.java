package dev.spillway.ingest.census;

import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.parse.TapeText;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.split.Ancestor;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** Adds records and groups to what has been seen, for one thread. */
final class Recorder {
  private static final int LARGEST_PAIR = 5;
  private static final int LONGEST_NAME = 200;

  /** Deeper down, no field is suggested as a key. */
  private static final int KEY_DEPTH = 6;

  private static final PairWords.Word NO_WORD = new PairWords.Word(null, null, false);

  /** A name that an element has been found to carry. */
  private record Naming(Seen.Namer by, String text) {}

  private final Seen top;
  private final Budget budget;
  private final @Nullable Dialect dialect;
  private final long textSize;
  private final Map<String, PairWords.Word> words = new HashMap<>();
  private @Nullable Ancestor lastParent;
  private @Nullable Seen inLastParent;

  Recorder(Seen top, Budget budget, @Nullable Dialect dialect, long textSize) {
    this.top = top;
    this.budget = budget;
    this.dialect = dialect;
    this.textSize = textSize;
  }

  /** Adds the element on a tape, and returns where. */
  @Nullable Seen add(Tape tape, List<Ancestor> ancestors, long ordinal) throws IOException {
    Ancestor parent = ancestors.isEmpty() ? null : ancestors.get(ancestors.size() - 1);
    Seen around = parent == null ? top : parent.equals(lastParent) ? inLastParent : find(ancestors);
    if (parent != null) {
      lastParent = parent;
      inLastParent = around;
    }
    long parentId = parent == null ? 0 : (parent.place().line() << 36) ^ parent.place().column();
    return around == null
        ? null
        : add(
            around, parentId, tape, 0, isPlain(tape.element(0), parent), ordinal, ancestors.size());
  }

  private @Nullable Seen find(List<Ancestor> ancestors) {
    Seen at = top;
    for (int depth = 0; depth < ancestors.size() && at != null; depth++) {
      TagCopy tag = ancestors.get(depth).tag();
      Naming naming =
          byAttribute(
              tag.attributeCount(), index -> tag.entries().get(index).name(), tag::attributeValue);
      Seen base =
          child(at, tag, naming, isPlain(tag, depth == 0 ? null : ancestors.get(depth - 1)));
      at =
          base == null || naming == null ? base : base.withName(naming.by(), naming.text(), budget);
    }
    return at;
  }

  private @Nullable Seen add(
      Seen around, long parentId, Tape tape, int number, boolean plain, long ordinal, int depth)
      throws IOException {
    Tape.Element element = tape.element(number);
    int first = element.firstAttribute();
    Naming naming =
        element.afterAttributes() == first
            ? null
            : byAttribute(
                element.afterAttributes() - first,
                index -> tape.attribute(first + index),
                index -> tape.attribute(first + index).value());
    naming = naming != null || !tape.hasChildren(number) ? naming : byChild(tape, number);
    Seen base = child(around, element, naming, plain);
    if (base == null) {
      return null;
    }
    base.runs().add(parentId);
    base.first = Math.min(base.first, ordinal + number);
    Seen seen = naming == null ? base : base.withName(naming.by(), naming.text(), budget);
    if (!seen.equals(base)) {
      seen.runs().add(parentId);
    }
    // A path without a prefix may take namesakes from several namespaces.
    base.repeats |= number > 0 && element.repeats() && !base.name().localName().equals(Seen.ANY);
    if (depth == 0 || !Census.isInlineSchema(element)) {
      addContent(seen, tape, number, ordinal, depth);
    }
    return seen;
  }

  private void addContent(Seen seen, Tape tape, int number, long ordinal, int depth)
      throws IOException {
    Tape.Element element = tape.element(number);
    for (int index = element.firstAttribute(); index < element.afterAttributes(); index++) {
      Tape.XmlAttribute attribute = tape.attribute(index);
      Seen field =
          attribute.uri().equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
              ? null
              : seen.attribute(attribute, budget);
      if (field != null) {
        String value = attribute.value().trim();
        field.runs().add(ordinal + number);
        field.leaves++;
        if (!value.isEmpty()) {
          field.evidence().add(value, depth <= KEY_DEPTH);
        }
      }
    }
    if (!tape.hasChildren(number) && !element.holdsRecords()) {
      addText(seen, tape.text(), element, depth <= KEY_DEPTH);
      return;
    } else if (tape.hasOwnText(number)) {
      seen.mixed++;
    } else {
      seen.withOnlyChildren++;
    }
    tape.linkChildren(number);
    for (int child = number + 1; child < element.after(); child = tape.element(child).after()) {
      // A row that is still in its table is a title or the heading.
      if (dialect == null
          || dialect.rows().size() != depth + 2
          || !dialect.rows().get(depth + 1).equals(tape.element(child).localName())) {
        add(seen, ordinal + number, tape, child, tape.element(child).isPlain(), ordinal, depth + 1);
      }
    }
  }

  private void addText(Seen seen, TapeText text, Tape.Element element, boolean mayBeKey)
      throws IOException {
    long from = text.skipSpace(element.textStart(), element.textEnd());
    long to = text.dropSpace(from, element.textEnd());
    seen.leaves++;
    seen.textBytes += Math.min(to - from, textSize);
    if (from == to) {
      return;
    } else if (element.textEnd() - element.textStart() > textSize) {
      seen.evidence().addOversized();
    } else if (seen.evidence().isCurious(mayBeKey)) {
      seen.evidence().add(text.string(from, to), mayBeKey);
    } else {
      seen.evidence().addUnseen();
    }
  }

  private @Nullable Seen child(Seen around, Name element, @Nullable Naming naming, boolean plain) {
    boolean anyName =
        naming != null
            && dialect != null
            && dialect.rows().isEmpty()
            && naming.by().name().localName().equals(dialect.attribute());
    Seen base = around.child(anyName ? ElementName.written(Seen.ANY) : element, budget);
    if (base != null) {
      base.plain |= plain;
      base.prefixed |= !plain;
    }
    return base;
  }

  private @Nullable Naming byAttribute(
      int count, IntFunction<Name> names, IntFunction<String> values) {
    int found = -1;
    if (count > 0
        && dialect != null
        && names.apply(count - 1).qName().equals(dialect.attribute())) {
      found = count - 1;
    } else if (count <= LARGEST_PAIR) {
      found = namerAmong(count, names);
      for (int index = 0; index < count && found < 0; index++) {
        found = word(names.apply(index)).namesText() ? index : -1;
      }
    }
    return found < 0
        ? null
        : naming(
            names.apply(found), true, !names.apply(found).prefix().isEmpty(), values.apply(found));
  }

  private @Nullable Naming byChild(Tape tape, int number) throws IOException {
    int[] children = new int[LARGEST_PAIR];
    int count = 0;
    for (int child = number + 1;
        child < tape.element(number).after();
        child = tape.element(child).after()) {
      if (count == LARGEST_PAIR) {
        return null;
      }
      children[count++] = child;
    }
    int found = namerAmong(count, index -> tape.element(children[index]));
    Tape.Element name =
        found < 0 || tape.hasChildren(children[found]) ? null : tape.element(children[found]);
    return name == null || name.textEnd() - name.textStart() > 4 * LONGEST_NAME
        ? null
        : naming(
            name,
            false,
            !name.isPlain(),
            tape.text().string(name.textStart(), name.textEnd()).trim());
  }

  /**
   * The index of a name that has its value beside it, or -1. One that is called a name outranks an
   * id.
   */
  private int namerAmong(int count, IntFunction<Name> names) {
    int found = -1;
    for (int index = 0; index < count; index++) {
      PairWords.Word name = word(names.apply(index));
      for (int other = 0; name.nameStem() != null && other < count; other++) {
        found =
            name.nameStem().equals(word(names.apply(other)).valueStem())
                    && (found < 0 || name.namesText())
                ? index
                : found;
      }
    }
    return found;
  }

  private static @Nullable Naming naming(
      Name by, boolean attribute, boolean prefixed, String text) {
    boolean fitsAPath =
        !text.isBlank()
            && text.length() <= LONGEST_NAME
            && !(text.contains("'") && text.contains("\""));
    return fitsAPath
        ? new Naming(new Seen.Namer(ElementName.copyOf(by), attribute, prefixed), text)
        : null;
  }

  private PairWords.Word word(Name name) {
    PairWords.Word known = words.get(name.localName());
    return known != null
        ? known
        : words.size() > 10_000 ? NO_WORD : words.computeIfAbsent(name.localName(), PairWords::of);
  }

  private static boolean isPlain(Name element, @Nullable Ancestor parent) {
    return parent == null
        || element.prefix().isEmpty()
        || element.uri().equals(parent.name().uri());
  }
}
