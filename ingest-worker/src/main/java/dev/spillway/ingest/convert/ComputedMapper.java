package dev.spillway.ingest.convert;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import java.io.IOException;
import java.util.List;

/**
 * Writes an attribute whose texts come from XPath or go through transforms, and so must be strings.
 */
final class ComputedMapper {
  private final Field.Value field;
  private final TextFinder finder;
  private final MapperContext context;

  private final String name;
  private final WireWriter items = new WireWriter(64);

  ComputedMapper(Field.Value field, TextFinder finder, MapperContext context) {
    this.field = field;
    this.finder = finder;
    this.context = context;

    this.name = Phrases.oneLine(field.attribute().name());
  }

  void write(int scope, WireWriter out) throws IOException, MappingFault {
    if (field.is(Field.Option.LENIENT) && field.xpath() == null && finder.hasOversized()) {
      ValueMapper.countUnread(field, context);
      out.absent();
      return;
    }
    int element = finder.element(scope);
    List<String> texts = finder.transform(texts(scope, element), name, element);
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
      } else if (!ValueMapper.parse(field, text, element, to, context)) {
        finder.giveBack();
        to.absent();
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
    if (field.xpath() == null) {
      return finder.find(name, field.trim(), field::keeps);
    }
    try {
      List<String> texts =
          field.xpath().texts(context.markup(scope), field.parser().decimalPoint());
      return field.from().first()
          ? texts.stream().filter(text -> !text.isBlank()).limit(1).toList()
          : texts;
    } catch (IllegalArgumentException e) {
      throw new MappingFault(
          element, name + ": the XPath failed: " + Phrases.oneLine(Failure.reason(e)), "");
    }
  }

  private boolean isText() {
    return field.attribute().type() == AttributeType.TEXT;
  }

  private boolean isNull(String text) {
    return text.isEmpty() && (!isText() || field.required());
  }
}
