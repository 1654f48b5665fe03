package dev.spillway.ingest.census;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.dialect.Dialects;
import dev.spillway.ingest.infer.Declarations;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.LimitedStream;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import dev.spillway.xml.split.Survey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes the census of one source. It reads the source in pieces that fit in memory, and starts
 * again with smaller ones if it meets one that does not.
 */
final class SourceScan {
  /** Not the setting, so that no setting can change what is inferred. */
  private static final long SPLIT_SIZE = 8 << 20;

  /** Most sources show in so many bytes which of their elements are large. */
  private static final long START = 2 << 20;

  private static final int LARGEST_INLINE_SCHEMA = 16 << 20;

  private final Reading reading;
  private final int threads;
  private final LongConsumer progress;
  private final Openings openings = new Openings();
  private @Nullable Dialect dialect;

  SourceScan(Reading reading, int threads, LongConsumer progress) {
    this.reading = reading;
    this.threads = threads;
    this.progress = progress;
  }

  Census run(List<List<String>> groups) {
    reading.refuseWhatIsNoXml(openings.mapping(null));
    Survey.Elements survey = survey(START);
    dialect =
        survey.children().stream()
            .findFirst()
            .flatMap(root -> Dialects.withRoot(root.name()))
            .orElse(null);
    if (dialect != null && !dialect.rows().isEmpty()) {
      openings.add(dialect.rows().subList(0, dialect.rows().size() - 1));
    }
    openings.add(survey, List.of(), false);
    Census census = passes();
    if (census.damaged > 0 || census.failure != null) {
      // Smaller pieces, so that what is beside the damage has its say.
      boolean finer = openings.add(survey, List.of(), true);
      for (List<String> group : groups) {
        finer |= openings.add(group);
      }
      census = finer ? passes() : census;
      census.top().learnWhatRepeats(census.failure == null ? survey : survey(Long.MAX_VALUE));
    }
    if (hasInlineSchema(census.top(), 0)) {
      inlineSchema().ifPresent(census::use);
    }
    return census;
  }

  private Census passes() {
    Census census = pass();
    for (boolean surveyed = false; !census.tooLarge.isEmpty(); surveyed = true) {
      openings.add(census.tooLarge);
      if (!surveyed) {
        openings.add(survey(Long.MAX_VALUE), List.of(), false);
      }
      census = pass();
    }
    return census;
  }

  private Survey.Elements survey(long bytes) {
    try (InputStream content = Content.open(reading.source(), read -> progress.accept(0))) {
      return Survey.of(new LimitedStream(content, bytes), reading.options());
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    }
  }

  /**
   * The splits are read side by side, and added up in their order. Only the caller's thread tells
   * of progress.
   */
  private Census pass() {
    Mapping mapping = openings.mapping(dialect);
    Census all = new Census(dialect);
    Deque<Map.Entry<Split, Future<Census>>> parts = new ArrayDeque<>();
    AtomicBoolean over = new AtomicBoolean();
    ExecutorService pool = Executors.newFixedThreadPool(threads, SplitWorker.threads("census"));
    try {
      Predicate<Split> share =
          split -> {
            if (split.start() == null) {
              all.take(reading, mapping, split, openings::canAdd, progress);
            } else {
              parts.add(
                  Map.entry(
                      split,
                      pool.submit(
                          () ->
                              new Census(dialect)
                                  .take(
                                      reading,
                                      mapping,
                                      split,
                                      openings::canAdd,
                                      Content.until(over)))));
            }
            if (parts.size() > 2 * threads) {
              add(all, parts.remove());
            }
            return all.tooLarge.isEmpty();
          };
      String failure =
          Splitter.plan(reading, mapping, SPLIT_SIZE, share, all.groups(reading))
              .findings()
              .failure();
      parts.forEach(part -> add(all, part));
      all.failure = all.failure == null ? failure : all.failure;
      return all;
    } finally {
      over.set(true);
      pool.shutdown();
    }
  }

  private void add(Census all, Map.Entry<Split, Future<Census>> part) {
    try {
      all.add(part.getValue().get(), true);
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.of("cannot infer a feed", e);
    }
    progress.accept(part.getKey().storedBytes());
  }

  private static boolean hasInlineSchema(Seen parent, int depth) {
    return parent.children().stream()
        .anyMatch(
            child ->
                (depth > 0 && Census.isInlineSchema(child.name()))
                    || (depth < 6 && hasInlineSchema(child, depth + 1)));
  }

  /** The first one, unless it cannot be used. It reads no file that it names. */
  private Optional<Declarations> inlineSchema() {
    RecordSelector schemas =
        (ancestors, element) ->
            !ancestors.isEmpty() && element.localName().equals("schema")
                ? 0
                : RecordSelector.NO_RECORD;
    try (RecordReader reader =
        reading.open(
            openings.mapping(null), schemas, new Outline() {}, bytes -> {}, new HashMap<>())) {
      if (!reader.next()) {
        return Optional.empty();
      }
      // Its text may use the prefixes that are declared around it.
      StringBuilder declared = new StringBuilder();
      String text;
      try (InputStream bytes = reader.openRecord()) {
        text = new String(bytes.readNBytes(LARGEST_INLINE_SCHEMA), reader.encoding().scanned());
      }
      String tag = text.substring(0, text.indexOf('>') + 1);
      reader
          .ancestors()
          .get(reader.ancestors().size() - 1)
          .namespaces()
          .forEach(
              (prefix, uri) -> {
                String name = prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix;
                declared.append(
                    tag.matches("(?s).*\\s" + Pattern.quote(name) + "\\s*=.*")
                        ? ""
                        : " "
                            + name
                            + "=\""
                            + uri.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;")
                            + '"');
              });
      byte[] whole =
          new StringBuilder(text)
              .insert(1 + reader.name().qName().length(), declared)
              .toString()
              .getBytes(UTF_8);
      return Optional.of(
          new Declarations(
              new EntityResolver.Resolved(
                  URI.create("inline:/schema"), new ByteArrayInputStream(whole)),
              EntityResolver.NONE));
    } catch (IOException | IllegalArgumentException unusable) {
      return Optional.empty();
    }
  }
}
