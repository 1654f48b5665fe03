package dev.spillway.ingest.convert;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.value.Texts;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.transform.Transform;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes an attribute whose texts come from XPath or go through transforms, and so must be strings.
 */
final class ComputedMapper {
  private final Field.Value field;
  private final Matches matches;
  private final MapperContext bench;
  private final Taken taken;
  private final String name;
  private final WireWriter items = new WireWriter(64);

  ComputedMapper(Field.Value field, Matches matches, MapperContext bench, Taken taken) {
    this.field = field;
    this.matches = matches;
    this.bench = bench;
    this.taken = taken;
    this.name = Phrases.oneLine(field.attribute().name());
  }

  void write(int scope, WireWriter out) throws IOException, MappingFault {
    int element = matches.count() == 0 ? scope : matches.element(0, bench.tape());
    List<String> texts = texts(scope, element);
    boolean many = field.attribute().many();
    if (!many && texts.size() > 1) {
      throw new MappingFault(
          element,
          name + " has " + texts.size() + " values, but takes one",
          "Add many: true to keep them all, or join them.");
    }
    WireWriter to = many ? items : out;
    items.clear();
    List<String> present =
        texts.stream()
            .map(text -> isText() ? text : text.trim())
            .filter(text -> many || !isNull(text))
            .toList();
    for (String text : present) {
      if (isNull(text)) {
        to.absent();
      } else if (!Texts.isStorable(text)) {
        throw new MappingFault(
            element,
            name + " would hold U+0000 or half of a surrogate pair, which PostgreSQL cannot store",
            "");
      } else {
        ValueMapper.parse(field, text, element, to);
      }
    }
    if (present.isEmpty() && (!many || field.required() || field.fallback() != null)) {
      ValueMapper.writeMissing(field, element, to);
    }
    if (many) {
      out.value(items);
    }
  }

  private List<String> texts(int scope, int element) throws IOException, MappingFault {
    List<String> texts = List.of();
    try {
      texts =
          field.xpath() == null
              ? matchedTexts()
              : field.xpath().texts(bench.markup(scope), field.parser().decimalPoint());
      for (Transform.Applied transform : field.transforms()) {
        texts = texts.isEmpty() ? texts : transform.apply(texts);
      }
      return texts;
    } catch (IllegalArgumentException e) {
      String what =
          texts.isEmpty()
              ? "the XPath failed"
              : Phrases.quote(String.join(", ", texts)) + " cannot be transformed";
      throw new MappingFault(
          element, name + ": " + what + ": " + Phrases.oneLine(Failure.reason(e)), "");
    }
  }

  private List<String> matchedTexts() throws IOException, MappingFault {
    Tape tape = bench.tape();
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < matches.count(); i++) {
      int number = matches.get(i);
      if (matches.areAttributes() || !field.keep() || !tape.hasChildren(number)) {
        taken.markValue(matches, i);
      }
      if (matches.areAttributes()) {
        texts.add(trimmed(tape.attribute(number).value(), false));
      } else if (!tape.element(number).isNil()) {
        texts.add(trimmed(bench.text(number, name), !tape.element(number).preservesSpace()));
      }
    }
    return texts;
  }

  private String trimmed(String text, boolean byDefault) {
    return requireNonNullElse(field.trim(), byDefault) ? text.trim() : text;
  }

  private boolean isText() {
    return field.attribute().type() == AttributeType.TEXT;
  }

  private boolean isNull(String text) {
    return text.isEmpty() && (!isText() || field.required());
  }
}
