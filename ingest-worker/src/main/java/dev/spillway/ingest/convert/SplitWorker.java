package dev.spillway.ingest.convert;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.parse.NestedRecords;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.split.Checkpoints;
import dev.spillway.ingest.split.EndedGroup;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.RecordContext;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Walk;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import dev.spillway.xml.validate.RecordValidator;
import java.io.IOException;
import java.io.InputStream;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadFactory;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Turns each record of one split into a row or a reject. */
public final class SplitWorker {
  /** A larger reject is kept without its XML; its offset still finds it in the source. */
  private static final int LARGEST_XML_KEPT = 16 << 20;

  /** Mapping is recursive, and elements may nest as deeply as the limit allows. */
  private static final long STACK_SIZE = 16 << 20;

  private final Reading reading;
  private final Mapping mapping;
  private final long maxRejects;
  private final RecordSink sink;
  private final Tape tape;
  private final Situation situation;

  private final @Nullable RecordValidator validator;
  private final List<RecordMapper> mappers;
  private final long[] rowsOfKind;
  private final List<SeenPaths> seen;
  private final RecordHashes hashes;

  /** The kinds of which some records were not parsed. */
  private final BitSet confirmed = new BitSet();

  private final Map<String, Long> tally = new TreeMap<>();
  private final WireWriter body = new WireWriter(4096);
  private long number;
  private long rejects;
  private long values;

  public SplitWorker(
      Reading reading, Mapping mapping, long maxRejects, BlobStore blobs, RecordSink sink) {
    this(reading, mapping, maxRejects, blobs, sink, Reloading.NEVER);
  }

  public SplitWorker(
      Reading reading,
      Mapping mapping,
      long maxRejects,
      BlobStore blobs,
      RecordSink sink,
      Reloading reloading) {
    ReadOptions options = reading.options();
    this.reading = reading;
    this.mapping = mapping;
    this.maxRejects = maxRejects;
    this.sink = sink;
    this.tape = new Tape(options.limits(), options.tempFiles());

    this.validator =
        mapping.schema() == null ? null : new RecordValidator(mapping.schema(), options.limits());
    this.situation = new Situation(Locations.shown(reading.source().location()));
    MapperContext context =
        new MapperContext(tape, options.limits(), options.tempFiles(), blobs, tally, situation);
    this.mappers =
        mapping.records().stream()
            .map(record -> RecordMapper.of(record, context, reading.source()))
            .toList();
    this.seen = mappers.stream().map(unused -> new SeenPaths()).toList();
    this.rowsOfKind = new long[mappers.size()];
    this.hashes = new RecordHashes(mapping, options, reloading);
  }

  /** Makes threads that can walk the deepest record, and do not keep a process from ending. */
  public static ThreadFactory threads(String name) {
    return task -> {
      Thread thread = new Thread(null, task, name, STACK_SIZE);
      thread.setDaemon(true);
      return thread;
    };
  }

  /**
   * Works through the split, once, and tells {@code progress} of the stored bytes that it passes.
   */
  public Findings work(Split split, LongConsumer progress) {
    return workGroups(
        groups -> new Walk(reading, mapping, progress).through(split, this::take, groups));
  }

  /** Maps the groups that a walk tells its listener of, once. */
  public Findings workGroups(Function<EndedGroup.Listener, Findings> walk) {
    Findings findings;
    try (tape) {
      findings = walk.apply(this::takeGroup);
    } catch (IOException e) {
      throw Failure.outside("cannot delete a temp file", e);
    }
    for (int kind = 0; kind < rowsOfKind.length; kind++) {
      if (mapping.records().get(kind).action() == RecordKind.Action.IMPORT) {
        continue; // Its categories are known only to the indexer.
      }
      tally.merge(
          Findings.CATEGORY + mapping.records().get(kind).category(), rowsOfKind[kind], Long::sum);
      if (rowsOfKind[kind] > 0) {
        countMatches(kind);
      }
    }
    if (mapping.inferred()) {
      tally.put(Findings.VALUES_INSIDE, values);
    }
    return findings.and(
        new Findings(rejects > maxRejects ? Findings.tooManyRejects(maxRejects) : null, tally));
  }

  private void countMatches(int kind) {
    mappers
        .get(kind)
        .matchCounts()
        .forEach(
            (path, count) -> {
              String name = mapping.records().get(kind).category() + "\t" + Phrases.oneLine(path);
              // A path may have matched in a record that was not parsed.
              tally.merge(
                  Findings.MATCHED + name,
                  confirmed.get(kind) ? Math.max(1, count) : count,
                  Long::sum);
              if (count == 0) {
                seen.get(kind)
                    .nearest(path)
                    .ifPresent(near -> tally.put(Findings.NEAREST + name + "\t" + near, 1L));
              }
            });
  }

  private boolean take(RecordReader record, RecordContext around) throws IOException {
    try {
      Map<Repair, Long> repairs =
          mapping.records().get(record.kind()).nested()
              ? takeNested(record, record.kind(), around)
              : takePlain(record, around);
      if (!repairs.isEmpty()) {
        repairs.forEach(
            (repair, count) -> tally.merge(Findings.REPAIRED + repair.label(), count, Long::sum));
      }
    } catch (XmlFault fault) {
      reject(record, around, fault);
    } catch (Refusal refusal) {
      reject(record, around, refusal.at(record.place()));
    } catch (MappingFault misfit) {
      reject(record, around, misfit.in(record));
    }
    return wantsMore();
  }

  /** A group that cannot be mapped is rejected, and its records get a parent with no values. */
  private void takeGroup(EndedGroup group) throws IOException {
    try {
      tape.copy(group.tape());
      situation.placement = group.placement();
      body.clear();
      mappers.get(group.kind()).map(group.ordinal(), body);
      send(group.kind(), group.offset(), group.place(), body);
    } catch (MappingFault misfit) {
      reject(group.offset(), misfit.among(List.of(group.place())), Bytes.EMPTY, Bytes.EMPTY);
    } catch (Refusal refusal) {
      reject(group.offset(), refusal.at(group.place()), Bytes.EMPTY, Bytes.EMPTY);
    }
  }

  public boolean wantsMore() {
    return rejects <= maxRejects && sink.wantsMore();
  }

  private Map<Repair, Long> takePlain(RecordReader record, RecordContext around)
      throws IOException, MappingFault {
    int known = hashes.confirm(record, around, body);
    if (known != RecordSelector.NO_RECORD) {
      confirmed.set(known);
      pass(known, record.offset(), record.place(), body);
      return Map.of();
    }
    Map<Repair, Long> repairs =
        tape.read(
            record,
            handler ->
                validator == null
                    ? around.labelling(handler)
                    : validator.before(around.labelling(handler), record.ancestors()));
    values += mapping.inferred() ? tape.countValues() : 0;
    int kind = record.kind();
    while (kind != RecordSelector.NO_RECORD
        && !mapping.records().get(kind).nested()
        && !mappers.get(kind).isWanted()) {
      kind = mapping.after(kind, record);
    }
    if (kind == RecordSelector.NO_RECORD) {
      countUntaken(record.kind());
    } else if (mapping.records().get(kind).nested()) {
      return takeNested(record, kind, around);
    } else {
      situation.beyondBytes = !repairs.isEmpty();
      mapTape(record, kind, around, 0);
      hashes.end(kind, body, !situation.beyondBytes);
      pass(kind, record.offset(), record.place(), body);
    }
    return repairs;
  }

  private void countUntaken(int kind) {
    tally.merge(
        Findings.UNTAKEN + Phrases.oneLine(mapping.records().get(kind).path().text()),
        1L,
        Long::sum);
  }

  private Map<Repair, Long> takeNested(RecordReader record, int kind, RecordContext around)
      throws IOException {
    Step step = mapping.records().get(kind).path().last();
    try (NestedRows rows = new NestedRows(reading.options().tempFiles());
        NestedRecords nested =
            new NestedRecords(
                record,
                step,
                reading.options(),
                tape,
                inner -> rows.add(inner, body, mapInner(record, kind, around, inner)))) {
      Map<Repair, Long> repairs =
          record.parseCarefully(
              validator == null ? nested : validator.before(nested, record.ancestors()));
      rows.play(
          new NestedRows.Taker() {
            @Override
            public void row(int element, Place place, WireWriter mapped) {
              send(kind, record.offset() + element, place, mapped);
            }

            @Override
            public void reject(int element, XmlFault fault) {
              // Its XML would be that of other records too, which have loaded.
              SplitWorker.this.reject(record.offset() + element, fault, Bytes.EMPTY, Bytes.EMPTY);
            }

            @Override
            public boolean wantsMore() {
              return SplitWorker.this.wantsMore();
            }
          });
      return repairs;
    }
  }

  /** Maps a nested record, and returns its fault if it has one. */
  private @Nullable XmlFault mapInner(
      RecordReader record, int kind, RecordContext around, NestedRecords.Ended inner)
      throws IOException {
    try {
      body.clear();
      if (mappers.get(kind).isWanted()) {
        mapTape(record, kind, around, inner.element());
      } else {
        countUntaken(kind);
      }
      return null;
    } catch (MappingFault misfit) {
      return misfit.among(inner.places());
    }
  }

  /**
   * Maps the record on the tape.
   *
   * @param element its number inside the outermost record; added to that one's offset and ordinal,
   *     it gives numbers that are in document order and below the next record's
   */
  private void mapTape(RecordReader record, int kind, RecordContext around, int element)
      throws IOException, MappingFault {
    around.play(tape);
    situation.placement = mapping.hasGroups() ? around.placement() : null;
    body.clear();
    mappers.get(kind).map(record.ordinal() + element, body);
    seen.get(kind).add(tape);
  }

  private void send(int kind, long offset, Place place, WireWriter row) {
    hashes.end(kind, row, false);
    pass(kind, offset, place, row);
  }

  private void pass(int kind, long offset, Place place, WireWriter row) {
    sink.row(kind, ++number, offset, place, row);
    rowsOfKind[kind]++;
  }

  private void reject(RecordReader record, RecordContext around, XmlFault fault)
      throws IOException {
    Bytes xml = Bytes.EMPTY;
    if (record.end() - record.offset() <= LARGEST_XML_KEPT) {
      try (InputStream bytes = record.openRecord()) {
        xml = Bytes.of(bytes.readAllBytes());
      }
    }
    WireWriter context = new WireWriter(256);
    Checkpoints.write(record.checkpoint(), context);
    context.value(around.forReject().toArray());
    reject(record.offset(), fault, xml, Bytes.of(context.toArray()));
  }

  private void reject(long offset, XmlFault fault, Bytes xml, Bytes context) {
    rejects++;
    sink.reject(
        new Reject(
            ++number,
            offset,
            fault.place().line(),
            fault.place().column(),
            fault.getMessage(),
            fault.excerpt(),
            xml,
            context));
  }
}
