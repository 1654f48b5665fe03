package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Placement;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.ExtendedData;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.mapping.TextPath;
import dev.spillway.ingest.mapping.value.BadValue;
import dev.spillway.ingest.mapping.value.Notation;
import dev.spillway.ingest.mapping.value.ValueParsers;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.PathMatcher;
import dev.spillway.ingest.parse.Tape;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Maps a record by the paths of its entry in a mapping. */
final class PathMapper implements RecordMapper {
  /**
   * With a collection's name, this fits an entry of PostgreSQL's index, which is some 2,700 bytes.
   */
  private static final int LONGEST_KEY = 2000;

  private final RecordMapping mapping;
  private final MapperContext context;
  private final Tape tape;
  private final PathMatcher matcher;
  private final Taken taken;
  private final ElementJson json;
  private final List<TextFinder> key;
  private final List<TextFinder> parent;
  private final @Nullable TextFinder name;
  private final List<Matches> lists;
  private final List<Matches> labels;
  private final Map<String, Matches> chosen = new LinkedHashMap<>();
  private final FieldsMapper fields;
  private final FieldsMapper properties;
  private final @Nullable Matches givenJson;
  private final WireWriter values = new WireWriter(4096);

  PathMapper(RecordMapping mapping, MapperContext context) {
    this.mapping = mapping;
    this.context = context;
    this.tape = context.tape();
    this.matcher = new PathMatcher(tape);
    this.taken = new Taken(tape);
    this.json = new ElementJson(context, taken);
    this.key = mapping.key().stream().map(this::finder).toList();
    this.parent = mapping.parent().stream().map(this::finder).toList();
    this.name = mapping.name() == null ? null : finder(mapping.name());
    this.lists =
        mapping.lists().stream().filter(path -> !path.endsInAttribute()).map(matcher::add).toList();
    this.labels = mapping.labels().stream().map(matcher::add).toList();
    this.fields = new FieldsMapper(mapping.fields(), matcher, context, taken, json);
    this.properties = new FieldsMapper(mapping.properties(), matcher, context, taken, json);
    this.givenJson =
        mapping.extendedData() instanceof ExtendedData.Json text ? matcher.add(text.path()) : null;
    if (mapping.extendedData() instanceof ExtendedData.Chosen choice) {
      choice.entries().forEach((entry, path) -> chosen.put(entry, matcher.add(path)));
    }
  }

  @Override
  public void map(long ordinal, WireWriter body) throws IOException, MappingFault {
    matcher.match(0);
    taken.clear();
    for (Matches list : lists) {
      for (int i = 0; i < list.count(); i++) {
        taken.mark(list.get(i), Taken.LIST);
      }
    }
    labels.forEach(taken::markLabels);
    if (key.isEmpty()) {
      body.text(Long.toString(ordinal));
    } else {
      body.value(keyOf(key));
    }
    writeParent(body);
    body.text(name == null ? null : single(name, "the name"));
    // The attributes come last in a row, but what they take decides what ExtendedData holds.
    values.clear();
    fields.write(0, values);
    properties.write(0, values);
    writeExtendedData(body);
    body.write(values.array(), 0, values.size());
    context.checkSize(body);
  }

  private TextFinder finder(TextPath path) {
    return new TextFinder(path, matcher, context, taken);
  }

  private byte[] keyOf(List<TextFinder> parts) throws IOException, MappingFault {
    byte[] text = parts.size() == 1 ? keyPart(parts.get(0)).getBytes(UTF_8) : compositeKey(parts);
    if (text.length > LONGEST_KEY) {
      throw new MappingFault(
          parts.get(0).element(0),
          "the key has "
              + text.length
              + " bytes, more than the "
              + LONGEST_KEY
              + " that can be indexed",
          "Choose a shorter key.");
    }
    return text;
  }

  @Override
  public Map<String, Long> matchCounts() {
    Map<String, Long> counts = new HashMap<>();
    fields.countMatches("", counts);
    return counts;
  }

  @Override
  public boolean isWanted() throws IOException, MappingFault {
    try {
      return mapping.where() == null || mapping.where().holds(context.markup(0));
    } catch (IllegalArgumentException e) {
      throw new MappingFault(0, "\"where\" failed: " + Phrases.oneLine(Failure.reason(e)), "");
    }
  }

  private void writeParent(WireWriter body) throws IOException, MappingFault {
    Placement placement = context.situation().placement;
    if (placement != null) {
      body.text(placement.text());
      return;
    }
    boolean named = false;
    for (TextFinder part : parent) {
      named |= !requireNonNullElse(single(part, "the parent"), "").isBlank();
    }
    if (named) {
      body.value(keyOf(parent));
    } else {
      body.absent();
    }
  }

  private byte[] compositeKey(List<TextFinder> parts) throws IOException, MappingFault {
    WireWriter array = new WireWriter(64);
    for (TextFinder part : parts) {
      array.write(array.size() == 0 ? '[' : ',');
      new JsonStrings(array).quoted(keyPart(part));
    }
    array.write(']');
    return array.toArray();
  }

  private String keyPart(TextFinder part) throws IOException, MappingFault {
    String value = single(part, "the key");
    if (value == null || value.isBlank()) {
      throw new MappingFault(
          part.element(0),
          "the key " + part.from().text() + " is " + (value == null ? "missing" : "empty"),
          "Every record needs its key; without \"key\", records are known by their place.");
    }
    return value;
  }

  /** The one text, if any, that some paths and transforms come to. */
  private @Nullable String single(TextFinder finder, String role) throws IOException, MappingFault {
    if (finder.from().isPlain()) {
      return single(finder.matches().get(0), role);
    }
    List<String> texts =
        finder.transform(finder.find(role, null, hasChildren -> false), role, finder.element(0));
    if (texts.size() > 1) {
      throw new MappingFault(
          finder.element(0),
          role + " has too many values: " + texts.size() + " at " + finder.from().text(),
          "Add first: true, or join them.");
    }
    return texts.isEmpty() ? null : texts.get(0);
  }

  /** The text of a path that may have one match at most. */
  private @Nullable String single(Matches matches, String role) throws IOException, MappingFault {
    if (matches.count() == 0) {
      return null;
    } else if (matches.count() > 1) {
      throw new MappingFault(
          matches.element(1, tape),
          role + " has too many values: " + matches.count() + " at " + matches.path().text(),
          "Choose one, as in [1].");
    }
    taken.markValue(matches, 0);
    if (matches.areAttributes()) {
      return tape.attribute(matches.get(0)).value();
    }
    Tape.Element element = tape.element(matches.get(0));
    String text = context.text(matches.get(0), role);
    return element.isNil() ? null : element.preservesSpace() ? text : text.trim();
  }

  private void writeGivenJson(Matches given, WireWriter body) throws IOException, MappingFault {
    String text = requireNonNullElse(single(given, "ExtendedData"), "").strip();
    try {
      if (text.isEmpty()) {
        body.absent();
      } else if (text.startsWith("{")) {
        ValueParsers.of(AttributeType.JSON, Notation.STANDARD).write(text, body);
      } else {
        throw new BadValue("is not a JSON object", "");
      }
    } catch (BadValue e) {
      throw new MappingFault(
          given.element(0, tape), "ExtendedData: " + Phrases.quote(text) + " " + e.problem(), "");
    }
  }

  private void writeExtendedData(WireWriter body) throws IOException, MappingFault {
    ExtendedData choice = mapping.extendedData();
    if (choice == ExtendedData.Whole.NONE) {
      body.absent();
    } else if (givenJson != null) {
      writeGivenJson(givenJson, body);
    } else if (choice == ExtendedData.Whole.REST) {
      taken.settle();
      body.value(json.record(true));
    } else {
      body.value(choice == ExtendedData.Whole.ALL ? json.record(false) : json.chosen(chosen));
    }
  }
}
