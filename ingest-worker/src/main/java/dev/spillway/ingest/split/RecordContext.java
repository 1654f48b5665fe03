package dev.spillway.ingest.split;

import dev.spillway.common.row.Placement;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.PathMatcher;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.split.Checkpoint;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the current record of a walk takes values from outside itself. That is its {@link Headers}
 * and, if a path finds nothing there, the {@link Tail} of each ancestor in which it may find
 * something.
 */
public final class RecordContext implements Closeable {
  private static final TagCopy ANY_RECORD = new TagCopy(ElementName.written("record"), List.of());

  /**
   * What the records of some entries need, while the headers stay as they are.
   *
   * @param highest the depth of the highest ancestor that a path starts at
   * @param tails the depths of the ancestors whose tails are needed
   */
  private record Needs(int highest, BitSet tails) {
    static final Needs NOTHING = new Needs(Integer.MAX_VALUE, new BitSet());
  }

  private final Reading reading;
  private final Mapping mapping;
  private final Split split;
  private final Runnable whileScanning;
  private final boolean anyPath;
  private final Headers headers;
  private final Lineage lineage;
  private final boolean mayLookAhead;

  /** The tails that reach beyond the split, which its planner has found. */
  private final List<Tail> carried;

  private final Map<Integer, Lookahead> lookaheads = new TreeMap<>();
  private final Map<List<Integer>, Needs> known = new HashMap<>();
  private final Map<Integer, List<KeptElement>> after = new TreeMap<>();
  private final Tape trial;
  private final IdentityHashMap<OutsidePath, BooleanSupplier> finders = new IdentityHashMap<>();
  private long knownAt = -1;
  private Bytes around = Bytes.EMPTY;
  private long aroundAt = -1;
  private Needs needs = Needs.NOTHING;

  /**
   * Starts where a split does.
   *
   * @param groups hears of the groups, unless the split is one of several that hold records
   */
  RecordContext(
      Reading reading,
      Mapping mapping,
      Split split,
      EndedGroup.@Nullable Listener groups,
      Runnable whileScanning)
      throws IOException {
    Bytes snapshot = split.headers();
    WireReader in = new WireReader(snapshot.toArray());
    List<OutsidePath> paths = mapping.outsidePaths();
    this.reading = reading;
    this.mapping = mapping;
    this.split = split;
    this.whileScanning = whileScanning;
    this.anyPath = !paths.isEmpty();
    this.headers = snapshot.length() == 0 ? new Headers(paths) : Headers.read(paths, in);
    // A snapshot of format 1 ends here.
    this.mayLookAhead = snapshot.length() == 0 || (in.hasMore() && in.flag());
    this.carried = in.hasMore() ? in.list(Tail::read) : List.of();
    Checkpoint start = split.start();
    // Only a reject may not look ahead. Its element may have become a group since.
    this.lineage =
        start == null
            ? Lineage.atTop(reading, mapping, groups)
            : Lineage.resumed(
                reading,
                mapping,
                start.ancestors(),
                in.hasMore() ? in.bytes() : Bytes.EMPTY,
                mayLookAhead ? null : groups);
    this.trial = new Tape(reading.options().limits(), reading.options().tempFiles());
  }

  Outline outline() {
    return Lineage.isNeeded(mapping) ? headers.and(lineage) : headers;
  }

  Lineage lineage() {
    return lineage;
  }

  /** Where the record stands, if the mapping has groups. */
  public Placement placement() {
    return lineage.placement();
  }

  /** Puts what names the record's elements in front of a handler. */
  public SaxHandler labelling(SaxHandler handler) {
    return lineage.labelling(handler);
  }

  /** Takes the reader's current record, and scans ahead if that needs it. */
  void reach(RecordReader record) throws IOException {
    lineage.reach(record);
    if (!anyPath) {
      return;
    }
    headers.record();
    if (knownAt != headers.changes()) {
      known.clear();
      knownAt = headers.changes();
    }
    List<Integer> kinds = new ArrayList<>();
    for (int kind = record.kind();
        kind != RecordSelector.NO_RECORD;
        kind = mapping.after(kind, record)) {
      kinds.add(kind);
    }
    Needs earlier = known.get(kinds);
    needs = earlier != null ? earlier : needsOf(kinds, record.ancestors().size());
    known.put(kinds, needs);
    after.clear();
    for (int depth = needs.tails().nextSetBit(1);
        depth >= 0;
        depth = needs.tails().nextSetBit(depth + 1)) {
      Tail tail = tail(depth, record);
      after.put(depth, tail == null ? List.of() : headers.after(tail, record.offset()));
    }
  }

  /** Puts it on the tape, after the record. */
  public void play(Tape tape) throws IOException {
    if (needs.highest() < Integer.MAX_VALUE) {
      headers.play(tape, needs.highest(), depth -> after.getOrDefault(depth, List.of()));
    }
  }

  /**
   * The values that the current record takes from around it, as bytes that are the same instance
   * for as long as they hold. Null if it takes any from after it, or a dialect names its elements.
   */
  public @Nullable Bytes valuesAround() {
    if (mapping.dialect() != null || !needs.tails().isEmpty()) {
      return null;
    } else if (anyPath && aroundAt != headers.changes()) {
      around = Bytes.of(headers.writeTo(new WireWriter(64)).toArray());
      aroundAt = headers.changes();
    }
    return around;
  }

  /** All that the current record needs to be mapped again, without its source. */
  public Bytes forReject() {
    List<Tail> tails =
        after.entrySet().stream().map(tail -> Tail.of(tail.getKey(), tail.getValue())).toList();
    return Bytes.of(
        headers
            .writeTo(new WireWriter(64))
            .flag(false)
            .list(tails, Tail::writeTo)
            .value(lineage.snapshot().toArray())
            .toArray());
  }

  /**
   * Begins the snapshot of a split that starts at the current record. Given the split's end, the
   * result finishes it, with the tails that its worker would have to look for beyond there.
   */
  LongFunction<Bytes> beginSplit() {
    WireWriter begun = headers.writeTo(new WireWriter(64)).flag(true);
    Bytes groups = lineage.snapshot();
    return end -> {
      List<Tail> tails =
          lookaheads.values().stream()
              .flatMap(ahead -> ahead.last().stream())
              .filter(tail -> tail.until() >= end)
              .toList();
      return Bytes.of(begun.list(tails, Tail::writeTo).value(groups.toArray()).toArray());
    };
  }

  @Override
  public void close() throws IOException {
    try (trial) {
      lineage.discard();
      for (Lookahead ahead : lookaheads.values()) {
        ahead.close();
      }
    }
  }

  private Needs needsOf(List<Integer> kinds, int ancestors) throws IOException {
    List<OutsidePath> paths =
        kinds.stream()
            .flatMap(kind -> mapping.records().get(kind).outside().stream())
            .filter(path -> path.start(ancestors) >= 0)
            .toList();
    if (paths.isEmpty()) {
      return Needs.NOTHING;
    }
    Needs found =
        new Needs(
            paths.stream().mapToInt(path -> path.start(ancestors)).min().orElseThrow(),
            new BitSet());
    headers.checkComplete(found.highest());
    trial.resetDocument();
    trial.startElement(ANY_RECORD);
    trial.endElement(ANY_RECORD);
    headers.play(trial, found.highest(), depth -> List.of());
    for (OutsidePath path : paths) {
      headers.findAfter(
          path,
          path.start(ancestors),
          finders.computeIfAbsent(path, this::finder).getAsBoolean(),
          found.tails());
    }
    return found;
  }

  private BooleanSupplier finder(OutsidePath path) {
    PathMatcher matcher = new PathMatcher(trial);
    Matches matches = matcher.add(path.fromRecord());
    return () -> {
      matcher.match(0);
      return matches.count() > 0;
    };
  }

  private @Nullable Tail tail(int depth, RecordReader record) throws IOException {
    for (Tail tail : carried) {
      if (tail.covers(depth, record.offset())) {
        return tail;
      }
    }
    if (!mayLookAhead) {
      return null;
    }
    if (!lookaheads.containsKey(depth)) {
      lookaheads.put(depth, new Lookahead(reading, mapping, split, depth, whileScanning));
    }
    return lookaheads.get(depth).after(record, headers);
  }
}
