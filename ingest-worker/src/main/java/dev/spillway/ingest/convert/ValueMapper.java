package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.settings.Sizes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.value.BadValue;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.parse.TapeText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Writes the value of one attribute from what its path found. */
final class ValueMapper {
  private final Field.Value field;
  private final AttributeType type;
  private final Matches matches;
  private final MapperContext context;
  private final Tape tape;
  private final Taken taken;
  private final ElementJson json;
  private final WireWriter items = new WireWriter(64);

  ValueMapper(
      Field.Value field, Matches matches, MapperContext context, Taken taken, ElementJson json) {
    this.field = field;
    this.type = field.attribute().type();
    this.matches = matches;
    this.context = context;
    this.tape = context.tape();
    this.taken = taken;
    this.json = json;
  }

  /** Writes one packed value; {@code scope} is the element that the path started from. */
  void write(int scope, WireWriter out) throws IOException, MappingFault {
    int count = matches.count();
    if (!field.attribute().many()) {
      if (count > 1) {
        throw new MappingFault(
            matches.element(1, tape),
            name() + " has " + count + " values at " + field.path().text() + ", but takes one",
            "Add many: true to keep them all, or choose one, as in [1].");
      } else if (count == 0 || !writeMatch(0, out)) {
        writeMissing(field, count == 0 ? scope : matches.element(0, tape), out);
      }
      return;
    }
    items.clear();
    for (int i = 0; i < count; i++) {
      if (!writeMatch(i, items)
          && (field.is(Field.Option.KEEP_NIL)
              || matches.areAttributes()
              || !tape.element(matches.get(i)).isNil())) {
        items.absent();
      }
      context.checkSize(items);
    }
    if (items.size() == 0 && (field.required() || field.fallback() != null)) {
      writeMissing(field, scope, items);
    }
    out.value(items);
  }

  /** Writes what stands for a value that is not there. */
  static void writeMissing(Field.Value field, int element, WireWriter out) throws MappingFault {
    if (field.fallback() != null) {
      parseStrictly(field, field.fallback(), element, out);
    } else if (field.required()) {
      throw new MappingFault(
          element,
          Phrases.oneLine(field.attribute().name())
              + " is required, but there is no value at "
              + field.path().text(),
          "Give it a default, or take away required.");
    } else {
      out.absent();
    }
  }

  /** Writes one match, or nothing and returns false if it is null. */
  private boolean writeMatch(int index, WireWriter out) throws IOException, MappingFault {
    int number = matches.get(index);
    boolean hasChildren = !matches.areAttributes() && tape.hasChildren(number);
    // The records in a group are not on its tape.
    boolean isLeaf =
        matches.areAttributes() || !(hasChildren || tape.element(number).holdsRecords());
    if (field.is(isLeaf ? Field.Option.ONLY_MARKUP : Field.Option.ONLY_LEAVES)) {
      return false;
    } else if (!field.keeps(hasChildren)) {
      taken.markValue(matches, index);
    }
    if (matches.areAttributes()) {
      return writeAttribute(index, out);
    }
    Tape.Element element = tape.element(number);

    if (element.isNil()) {
      return false;
    } else if (type == AttributeType.XML
        || (type == AttributeType.JSON && tape.hasChildren(number))) {
      return writeStructure(number, out);
    }
    boolean trim = isText() ? requireNonNullElse(field.trim(), !element.preservesSpace()) : true;
    TapeText text = tape.text();
    long from = trim ? text.skipSpace(element.textStart(), element.textEnd()) : element.textStart();
    long to = trim ? text.dropSpace(from, element.textEnd()) : element.textEnd();
    if (from == to && (type != AttributeType.TEXT || field.required())) {
      return false;
    } else if (type == AttributeType.FILE) {
      writeFile(text.open(from, to), number, out);
    } else if (to - from > context.limits().textSize()) {
      return leaveOversized(number, to - from);
    } else if (type == AttributeType.TEXT) {
      text.writeTo(out.number(to - from + 1), from, to);
    } else {
      writeParsed(text.string(from, to), index, out);
    }
    return true;
  }

  private boolean writeAttribute(int index, WireWriter out) throws IOException, MappingFault {
    Tape.XmlAttribute attribute = tape.attribute(matches.get(index));
    String value =
        isText() && !Boolean.TRUE.equals(field.trim())
            ? attribute.value()
            : attribute.value().trim();
    if (value.isEmpty() && (type != AttributeType.TEXT || field.required())) {
      return false;
    } else if (type == AttributeType.FILE) {
      writeFile(new ByteArrayInputStream(value.getBytes(UTF_8)), attribute.owner(), out);
    } else {
      writeParsed(value, index, out);
    }
    return true;
  }

  private boolean writeStructure(int number, WireWriter out) throws IOException, MappingFault {
    Tape.Element element = tape.element(number);
    taken.mark(number, field.keeps(true) ? 0 : Taken.WHOLE);
    if (type == AttributeType.JSON) {
      out.value(json.element(number));
    } else if (context.isOversized(number)) {
      return leaveOversized(number, element.textEnd() - element.textStart());
    } else if (element.textStart() == element.textEnd()
        && !tape.hasChildren(number)
        && element.firstAttribute() == element.afterAttributes()) {
      return false;
    } else {
      WireWriter markup = new WireWriter(256);
      new Markup(tape, markup).element(number);
      out.value(markup);
    }
    return true;
  }

  private void writeFile(InputStream text, int element, WireWriter out)
      throws IOException, MappingFault {
    try (InputStream content = field.is(Field.Option.BASE64) ? new Base64Stream(text) : text) {
      out.text(context.blobs().put(content).toJson());
    } catch (Base64Stream.NotBase64 e) {
      throw new MappingFault(
          element,
          name() + " is not base64: " + e.getMessage(),
          "Take away encoding: base64 to store the text as it is.");
    }
  }

  private void writeParsed(String text, int index, WireWriter out) throws MappingFault {
    if (!parse(field, text, matches.element(index, tape), out, context)) {
      taken.unmarkValue(matches, index);
      out.absent();
    }
  }

  /**
   * Writes a value. If it is not of its type and the field is lenient, it counts that, and returns
   * false.
   */
  static boolean parse(
      Field.Value field, String text, int element, WireWriter out, MapperContext context)
      throws MappingFault {
    try {
      parseStrictly(field, text, element, out);
      return true;
    } catch (MappingFault fault) {
      if (!field.is(Field.Option.LENIENT)) {
        throw fault;
      }
      countUnread(field, context);
      return false;
    }
  }

  static void countUnread(Field.Value field, MapperContext context) {
    context.situation().beyondBytes = true;
    context
        .tally()
        .merge(Findings.UNREAD + Phrases.oneLine(field.attribute().name()), 1L, Long::sum);
  }

  private static void parseStrictly(Field.Value field, String text, int element, WireWriter out)
      throws MappingFault {
    try {
      field.parser().write(text, out);
    } catch (BadValue e) {
      throw new MappingFault(
          element,
          Phrases.oneLine(field.attribute().name())
              + ": "
              + Phrases.quote(text)
              + " "
              + e.problem(),
          e.remedy());
    }
  }

  /** Leaves a text to ExtendedData and returns false, if the field is lenient. */
  private boolean leaveOversized(int element, long size) throws MappingFault {
    if (field.is(Field.Option.LENIENT)) {
      taken.unmark(element);
      countUnread(field, context);
      return false;
    }
    throw new MappingFault(
        element,
        name()
            + " has "
            + Sizes.format(size)
            + " of text, more than the "
            + Sizes.format(context.limits().textSize())
            + " that a row keeps",
        "Use type: file, or raise the setting limits.text_size.");
  }

  private boolean isText() {
    return type == AttributeType.TEXT || type == AttributeType.FILE;
  }

  private String name() {
    return Phrases.oneLine(field.attribute().name());
  }
}
