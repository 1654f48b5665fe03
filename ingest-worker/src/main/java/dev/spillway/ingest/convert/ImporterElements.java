package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.parse.Tape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parts of a control file's node on the tape, in any letter case, and marks what it
 * takes.
 */
final class ImporterElements {
  private static final int LONGEST_NAME = 500;

  /** The values of an attribute, or the rows of a set. */
  private record Entry(String name, List<String> values, List<Map<String, Entry>> rows) {}

  private final MapperContext context;
  private final Tape tape;
  private final Taken taken;

  ImporterElements(MapperContext context, Taken taken) {
    this.context = context;
    this.tape = context.tape();
    this.taken = taken;
  }

  List<Integer> children(int parent, String name) {
    List<Integer> found = new ArrayList<>();
    for (int child = parent + 1;
        child < tape.element(parent).after();
        child = tape.element(child).after()) {
      if (tape.element(child).localName().equalsIgnoreCase(name)) {
        found.add(child);
      }
    }
    return found;
  }

  /** The node's one child of a name, or -1. */
  int only(String name) throws MappingFault {
    List<Integer> found = children(0, name);
    if (found.size() > 1) {
      throw new MappingFault(
          found.get(1), "this node has a second <" + name + ">", "Remove one of the two.");
    }
    return found.isEmpty() ? -1 : found.get(0);
  }

  /** An element's text; null if it is empty, or the number is -1. */
  @Nullable String text(int element) throws IOException, MappingFault {
    if (element < 0) {
      return null;
    }
    taken.mark(element, Taken.TEXT);
    String text = context.text(element, "<" + tape.element(element).qName() + ">").trim();
    return text.isEmpty() ? null : text;
  }

  @Nullable String attribute(int element, String name) {
    for (int number = tape.element(element).firstAttribute();
        number < tape.element(element).afterAttributes();
        number++) {
      if (tape.attribute(number).qName().equalsIgnoreCase(name)
          && !tape.attribute(number).value().isBlank()) {
        taken.markAttribute(number);
        return tape.attribute(number).value().strip();
      }
    }
    return null;
  }

  /** The JSON of {@link ImporterField#CATEGORIES}. */
  String categories() throws IOException, MappingFault {
    Map<String, Map<String, Entry>> categories = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (int category : children(0, "category")) {
      gather(
          category,
          categories.computeIfAbsent(name(category), unused -> new LinkedHashMap<>()),
          true);
    }
    WireWriter out = new WireWriter(256);
    out.write('{');
    categories.forEach(
        (name, entries) -> {
          key(name, out);
          write(entries, out);
        });
    out.write('}');
    return new String(out.toArray(), UTF_8);
  }

  private void gather(int parent, Map<String, Entry> entries, boolean maySets)
      throws IOException, MappingFault {
    taken.mark(parent, Taken.PRESENCE);
    for (int child = parent + 1;
        child < tape.element(parent).after();
        child = tape.element(child).after()) {
      boolean isSet = tape.element(child).localName().equalsIgnoreCase("setattribute");
      if (!isSet && !tape.element(child).localName().equalsIgnoreCase("attribute")) {
        continue;
      }
      String name = name(child);
      Entry entry =
          entries.computeIfAbsent(
              name.toLowerCase(Locale.ROOT),
              unused -> new Entry(name, new ArrayList<>(), new ArrayList<>()));
      if (isSet ? !maySets || !entry.values().isEmpty() : !entry.rows().isEmpty()) {
        throw new MappingFault(
            child,
            maySets
                ? Phrases.quote(name) + " is both an attribute and a set"
                : "a set cannot hold another set",
            "");
      } else if (isSet) {
        Map<String, Entry> row = new LinkedHashMap<>();
        entry.rows().add(row);
        gather(child, row, false);
      } else {
        entry.values().add(requireNonNullElse(text(child), ""));
      }
    }
  }

  private String name(int element) throws MappingFault {
    String name = attribute(element, "name");
    if (name == null || name.endsWith(":") || name.getBytes(UTF_8).length > LONGEST_NAME) {
      throw new MappingFault(
          element,
          "this <"
              + tape.element(element).qName()
              + "> needs a name, of up to "
              + LONGEST_NAME
              + " bytes",
          "");
    }
    return name;
  }

  private static void write(Map<String, Entry> entries, WireWriter out) {
    out.write('{');
    for (Entry entry : entries.values()) {
      key(entry.name(), out);
      if (entry.values().size() == 1) {
        new JsonStrings(out).quoted(entry.values().get(0));
        continue;
      }
      out.write('[');
      for (String value : entry.values()) {
        separate(out);
        new JsonStrings(out).quoted(value);
      }
      for (Map<String, Entry> row : entry.rows()) {
        separate(out);
        write(row, out);
      }
      out.write(']');
    }
    out.write('}');
  }

  private static void key(String name, WireWriter out) {
    separate(out);
    new JsonStrings(out).quoted(name);
    out.write(':');
  }

  private static void separate(WireWriter out) {
    byte last = out.array()[out.size() - 1];
    if (last != '{' && last != '[') {
      out.write(',');
    }
  }
}
