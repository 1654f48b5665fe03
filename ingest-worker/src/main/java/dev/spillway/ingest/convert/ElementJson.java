package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.Tape;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Map;

/** Writes elements of the tape in the JSON shapes of ExtendedData. */
final class ElementJson {
  private final MapperContext context;
  private final Tape tape;
  private final Taken taken;
  private final WireWriter out = new WireWriter(4096);
  private final JsonStrings strings = new JsonStrings(out);
  private boolean onlyRest;

  ElementJson(MapperContext context, Taken taken) {
    this.context = context;
    this.tape = context.tape();
    this.taken = taken;
  }

  /** Returns the record, or what is left of it, as an object. The buffer is reused. */
  WireWriter record(boolean rest) throws IOException {
    begin(rest);
    if (rest && taken.is(0, Taken.WHOLE)) {
      raw("{}");
    } else {
      object(0);
    }
    return out;
  }

  /** Returns all of one element. */
  WireWriter element(int number) throws IOException {
    begin(false);
    value(number);
    return out;
  }

  /** Returns an object with an entry for each path that found something. */
  WireWriter chosen(Map<String, Matches> entries) throws IOException {
    begin(false);
    out.write('{');
    for (Map.Entry<String, Matches> entry : entries.entrySet()) {
      Matches matches = entry.getValue();
      if (matches.count() > 0) {
        key(entry.getKey());
        boolean list =
            matches.count() > 1
                || (!matches.areAttributes() && taken.is(matches.get(0), Taken.LIST));
        raw(list ? "[" : "");
        for (int i = 0; i < matches.count(); i++) {
          raw(i > 0 ? "," : "");
          if (matches.areAttributes()) {
            strings.quoted(tape.attribute(matches.get(i)).value());
          } else {
            value(matches.get(i));
          }
        }
        raw(list ? "]" : "");
      }
    }
    out.write('}');
    return out;
  }

  private void begin(boolean rest) {
    out.clear();
    onlyRest = rest;
  }

  private void value(int number) throws IOException {
    Tape.Element element = tape.element(number);
    boolean hasAttributes = false;
    for (int attribute = element.firstAttribute();
        attribute < element.afterAttributes();
        attribute++) {
      hasAttributes |= !tape.attribute(attribute).isNilMark();
    }
    if (onlyRest && taken.onlyHoldsPlace(number)) {
      raw("{}");
    } else if (hasAttributes || tape.hasChildren(number)) {
      object(number);
    } else if (element.isNil()) {
      raw("null");
    } else {
      text(element);
    }
    context.checkSize(out);
  }

  private void object(int number) throws IOException {
    Tape.Element element = tape.element(number);
    out.write('{');
    for (int index = element.firstAttribute(); index < element.afterAttributes(); index++) {
      Tape.XmlAttribute attribute = tape.attribute(index);
      if (onlyRest ? taken.isAttributeLeft(index) : !attribute.isNilMark()) {
        key("@" + attribute.qName());
        strings.quoted(attribute.value());
      }
    }
    boolean textIsLeft = !onlyRest || !taken.is(number, Taken.TEXT);
    if (!tape.hasChildren(number)) {
      if (textIsLeft && start(element) < end(element)) {
        textEntry(element);
      }
    } else if (textIsLeft && tape.hasOwnText(number)) {
      key("#text");
      text(element);
      key("#xml");
      markup(number);
    } else {
      children(number);
    }
    out.write('}');
  }

  private void children(int number) throws IOException {
    tape.linkChildren(number);
    BitSet written = null;
    for (int child = number + 1;
        child < tape.element(number).after();
        child = tape.element(child).after()) {
      Tape.Element element = tape.element(child);
      if (!isWanted(child) || (written != null && written.get(child - number))) {
        continue;
      }
      separate();
      out.write('"');
      out.write(element.label().utf8());
      out.write('"');
      out.write(':');
      if (element.repeats() || taken.is(child, Taken.LIST)) {
        written = written == null ? new BitSet() : written;
        out.write('[');
        for (int item = child; item >= 0; item = tape.element(item).nextOfName()) {
          written.set(item - number);
          if (isWanted(item)) {
            separate();
            value(item);
          }
        }
        out.write(']');
      } else {
        value(child);
      }
    }
  }

  private boolean isWanted(int number) {
    return !onlyRest || taken.isLeft(number);
  }

  private void textEntry(Tape.Element element) throws IOException {
    if (isOversized(element)) {
      key("#file");
      raw(context.store(start(element), end(element)).toJson());
    } else {
      key("#text");
      text(element);
    }
  }

  private void text(Tape.Element element) throws IOException {
    long start = start(element);
    long end = end(element);
    if (end - start > context.limits().textSize()) {
      blob(context.store(start, end));
    } else {
      out.write('"');
      tape.text().writeTo(strings, start, end);
      out.write('"');
    }
  }

  private void markup(int number) throws IOException {
    Tape.Element element = tape.element(number);
    if (!isOversized(element)) {
      out.write('"');
      new Markup(tape, strings).content(number, start(element), end(element));
      out.write('"');
      return;
    }
    Path file = context.tempFiles().create();
    try {
      try (OutputStream markup = new BufferedOutputStream(Files.newOutputStream(file))) {
        new Markup(tape, markup).content(number, start(element), end(element));
      }
      try (InputStream markup = Files.newInputStream(file)) {
        blob(context.blobs().put(markup));
      }
    } finally {
      Files.deleteIfExists(file);
    }
  }

  private boolean isOversized(Tape.Element element) {
    return element.textEnd() - element.textStart() > context.limits().textSize()
        && end(element) - start(element) > context.limits().textSize();
  }

  private long start(Tape.Element element) {
    return element.preservesSpace()
        ? element.textStart()
        : tape.text().skipSpace(element.textStart(), element.textEnd());
  }

  private long end(Tape.Element element) {
    return element.preservesSpace()
        ? element.textEnd()
        : tape.text().dropSpace(start(element), element.textEnd());
  }

  private void blob(BlobRef blob) {
    raw("{\"#file\":" + blob.toJson() + "}");
  }

  private void key(String key) {
    separate();
    strings.quoted(key);
    out.write(':');
  }

  private void separate() {
    byte last = out.array()[out.size() - 1];
    if (last != '{' && last != '[') {
      out.write(',');
    }
  }

  private void raw(String json) {
    out.write(json.getBytes(US_ASCII));
  }
}
