package dev.spillway.ingest.convert;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.ImporterField;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.source.Source;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@code node} of an Object Importer control file into the {@link ImporterField}s. It
 * checks all that can be known without the database; the indexer carries the action out.
 */
final class ImporterMapper implements RecordMapper {
  private static final List<String> ACTIONS =
      List.of("create", "addversion", "update", "sync", "delete");
  private static final List<String> TYPES = List.of("folder", "document", "url", "shortcut");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private final MapperContext context;
  private final Tape tape;
  private final Source source;
  private final Taken taken;
  private final ElementJson json;
  private final ImporterElements elements;

  ImporterMapper(MapperContext context, Source source) {
    this.context = context;
    this.tape = context.tape();
    this.source = source;
    this.taken = new Taken(tape);
    this.json = new ElementJson(context, taken);
    this.elements = new ImporterElements(context, taken);
  }

  @Override
  public boolean isWanted() {
    return true;
  }

  @Override
  public Map<String, Long> matchCounts() {
    return Map.of();
  }

  @Override
  public void map(long ordinal, WireWriter body) throws IOException, MappingFault {
    taken.clear();
    body.text(Long.toString(ordinal)).absent();
    String action = choice("action", ACTIONS);
    if (action == null) {
      throw new MappingFault(0, "this node has no action", Suggestion.offer("", ACTIONS));
    }
    String title = title();
    int file = elements.only("file");
    String path = elements.text(file);
    if (elements.only("location") < 0) {
      throw new MappingFault(
          0,
          "this node has no location",
          "Give one, as in <location>Enterprise:Contracts</location>.");
    } else if (action.equals("create") && title == null && path == null) {
      throw new MappingFault(0, "a node that is created needs a title", "");
    } else if (action.equals("addversion") && path == null) {
      throw new MappingFault(Math.max(0, file), "addversion needs a file", "");
    }
    String fileName = elements.text(elements.only("filename"));
    fileName = fileName == null && path != null ? path.replaceFirst("(?s).*[/\\\\]", "") : fileName;
    body.text(title == null && action.equals("create") ? fileName : title);

    WireWriter values = new WireWriter(512).text(action).text(choice("type", TYPES));
    writePath("location", values);
    values.text(elements.text(elements.only("description")));
    writeTime("created", values);
    writeTime("modified", values);
    values.text(elements.text(elements.only("url")));
    writePath("alias", values);
    String categories = elements.categories();
    String mimeType = elements.text(elements.only("mime"));
    values.text(path == null || action.equals("delete") ? null : store(path, file).toJson());
    values.text(fileName).text(mimeType).text(categories);

    taken.settle();
    body.value(json.record(true)).write(values.array(), 0, values.size());
    context.checkSize(body);
  }

  private @Nullable String choice(String attribute, List<String> choices) throws MappingFault {
    String given = elements.attribute(0, attribute);
    if (given == null) {
      return null;
    }
    String word = given.toLowerCase(Locale.ROOT);
    word = word.equals("alias") ? "shortcut" : word;
    if (!choices.contains(word)) {
      throw new MappingFault(
          0,
          "the " + attribute + " " + Phrases.quote(given) + " is unknown",
          Suggestion.offer(word, choices));
    }
    return word;
  }

  /** Of titles in several languages the first is the name, and all stay in ExtendedData. */
  private @Nullable String title() throws IOException, MappingFault {
    List<Integer> titles = elements.children(0, "title");
    String title = elements.text(titles.isEmpty() ? -1 : titles.get(0));
    if (titles.size() > 1) {
      taken.unmark(titles.get(0));
    } else if (titles.size() == 1) {
      taken.mark(titles.get(0), Taken.WHOLE);
    }
    return title;
  }

  private void writePath(String element, WireWriter out) throws IOException, MappingFault {
    int number = elements.only(element);
    String path = elements.text(number);
    if (path == null && number >= 0) {
      throw new MappingFault(
          number, "the " + element + " is empty", "The root is called Enterprise.");
    }
    List<String> names =
        path == null
            ? List.of()
            : Pattern.compile(":").splitAsStream(path).map(String::strip).toList();
    if (path != null && (names.isEmpty() || names.contains(""))) {
      throw new MappingFault(
          number,
          "the " + element + " " + Phrases.quote(path) + " has an empty part",
          "One colon stands between two names.");
    }
    WireWriter items = new WireWriter(128);
    names.stream()
        .skip(path != null && names.get(0).matches("(?i)enterprise( workspace)?") ? 1 : 0)
        .forEach(items::text);
    out.value(items);
  }

  private void writeTime(String element, WireWriter out) throws IOException, MappingFault {
    int number = elements.only(element);
    String digits = elements.text(number);
    if (digits == null) {
      out.absent();
      return;
    }
    try {
      LocalDateTime time =
          LocalDateTime.parse(digits.length() == 8 ? digits + "000000" : digits, TIME);
      if (digits.matches("(?!0000)[0-9]{8}([0-9]{6})?")) {
        out.integer(TimeUnit.SECONDS.toMicros(time.toEpochSecond(ZoneOffset.UTC)));
        return;
      }
    } catch (DateTimeParseException impossible) {
      // It is refused below.
    }
    throw new MappingFault(
        number,
        element + ": " + Phrases.quote(digits) + " is not a date that exists",
        "Write it as 20250318 or 20250318114442.");
  }

  private BlobRef store(String path, int element) throws IOException, MappingFault {
    InputStream file;
    try {
      file = source.attachments().open(path);
    } catch (IOException e) {
      String[] said = Failure.reason(e).split("\n", 2);
      throw new MappingFault(
          element,
          "the file \"" + Phrases.oneLine(path) + "\" cannot be read: " + said[0],
          said.length > 1 ? said[1] : "");
    }
    try (file) {
      return context.blobs().put(file);
    }
  }
}
