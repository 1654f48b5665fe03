package dev.spillway.ingest.infer;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import dev.spillway.ingest.split.Walk;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What the records of a source, or of one of its splits, have shown. */
final class ObservedShapes {
  /** Not the setting, so that no setting can change what is inferred. */
  static final long SPLIT_SIZE = 8 << 20;

  private record Part(Split split, Future<ObservedShapes> census) {}

  private final Reading reading;
  private final Mapping selecting;
  private final long most;
  private final List<Shape> shapes;
  private final Paths paths = new Paths();
  private final Map<Integer, List<String>> namesOfKind = new LinkedHashMap<>();
  private Findings findings = Findings.NONE;
  private long records;
  private long damaged;

  private ObservedShapes(Reading reading, Mapping selecting, long most) {
    this.reading = reading;
    this.selecting = selecting;
    this.most = most;
    this.shapes = selecting.records().stream().map(kind -> new Shape()).toList();
  }

  /**
   * Looks at the first so many records. All of a source that can be split are looked at on several
   * threads, with the same result. Only the caller's thread tells {@code progress}.
   */
  static ObservedShapes of(
      Reading reading, Mapping selecting, long most, int threads, LongConsumer progress) {
    ObservedShapes all = new ObservedShapes(reading, selecting, most);
    if (most < Long.MAX_VALUE || threads == 1) {
      return all.take(Split.WHOLE, progress);
    }
    Deque<Part> parts = new ArrayDeque<>();
    AtomicBoolean over = new AtomicBoolean();
    ExecutorService pool = Executors.newFixedThreadPool(threads, SplitWorker.threads("inference"));
    try {
      Predicate<Split> share =
          split -> {
            if (split.start() == null) {
              all.take(split, progress);
            } else {
              parts.add(
                  new Part(
                      split,
                      pool.submit(
                          () ->
                              new ObservedShapes(reading, selecting, most)
                                  .take(split, Content.until(over)))));
            }
            if (parts.size() > threads) {
              all.add(parts.remove(), progress);
            }
            return true;
          };
      Findings between = Splitter.plan(reading, selecting, SPLIT_SIZE, share, null).findings();
      parts.forEach(part -> all.add(part, progress));
      all.findings = all.findings.and(between);
      return all;
    } finally {
      over.set(true);
      pool.shutdown();
    }
  }

  /** One for each kind of record. */
  List<Shape> shapes() {
    return shapes;
  }

  /** The local names from the root down to the first record of each kind, as the kinds came. */
  Map<Integer, List<String>> namesOfKind() {
    return namesOfKind;
  }

  Findings findings() {
    return findings;
  }

  long records() {
    return records;
  }

  long damaged() {
    return damaged;
  }

  private ObservedShapes take(Split split, LongConsumer progress) {
    ReadOptions options = reading.options();
    try (Tape tape = new Tape(options.limits(), options.tempFiles())) {
      ShapeRecorder recorder = new ShapeRecorder(tape, options.limits().textSize(), paths);
      Walk.Visitor visitor =
          (record, headers) -> {
            namesOfKind.computeIfAbsent(record.kind(), kind -> namesOf(record));
            try {
              tape.read(record, UnaryOperator.identity());
              recorder.record(shapes.get(record.kind()));
            } catch (XmlFault fault) {
              damaged++;
            }
            return ++records < most;
          };
      findings = findings.and(new Walk(reading, selecting, progress).through(split, visitor));
      return this;
    } catch (IOException e) {
      throw Failure.outside("cannot delete a temp file", e);
    }
  }

  private static List<String> namesOf(RecordReader record) {
    return Stream.concat(record.ancestors().stream().map(Ancestor::name), Stream.of(record.name()))
        .map(ElementName::localName)
        .toList();
  }

  /** Adds the next split's census when it is ready. */
  private void add(Part part, LongConsumer progress) {
    ObservedShapes later;
    try {
      later = part.census().get();
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.of("cannot infer a mapping", e);
    }
    if (later.paths.isFull()) {
      take(part.split(), progress); // It may have had no room for a path that is known here.
      return;
    }
    for (int kind = 0; kind < shapes.size(); kind++) {
      shapes.get(kind).add(later.shapes.get(kind), paths);
    }
    later.namesOfKind.forEach(namesOfKind::putIfAbsent);
    findings = findings.and(later.findings);
    records += later.records;
    damaged += later.damaged;
    progress.accept(part.split().storedBytes());
  }
}
