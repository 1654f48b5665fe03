package dev.spillway.ingest.split;

import dev.spillway.common.message.Findings;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.split.Checkpoint;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a source into splits. All that lies before a split has been checked when it is published.
 * Where workers cannot start in the middle, as in a compressed source, the splits carry their
 * bytes.
 */
public final class Splitter {
  /** How a source was cut. */
  public record Result(int splits, Findings findings) {}

  /** Such a source may be many times as large as it is stored. */
  private static final long LARGEST_WHOLE_STREAM = 256 << 10;

  private final Reading reading;
  private final boolean carries;
  private final long splitSize;
  private final Predicate<Split> publish;
  private int published;
  private boolean wanted = true;
  private @Nullable Checkpoint start;
  private @Nullable LongFunction<Bytes> headers;
  private @Nullable CarriedBytes carried;
  private long end;

  /** The stored bytes that have been read since the last split was cut. */
  private long read;

  private Splitter(Reading reading, boolean carries, long splitSize, Predicate<Split> publish) {
    this.reading = reading;
    this.carries = carries;
    this.splitSize = carries ? Math.min(splitSize, CarriedBytes.USUAL) : splitSize;
    this.publish = publish;
  }

  /**
   * Whether a source is one split.
   *
   * @param cutsStreams false for a plan of format 1, which cut only what workers can start in
   */
  public static boolean isWhole(
      Reading reading, Mapping mapping, long splitSize, boolean cutsStreams) throws IOException {
    long size = reading.source().size();
    if (size <= Math.min(splitSize, LARGEST_WHOLE_STREAM)
        || mapping.needsDocumentOrder()
        || mapping.unwrap() != null) {
      return true;
    }
    return reading.isSeekable(mapping) ? size <= splitSize : !cutsStreams;
  }

  /** Publishes the source as one split, or else cuts it. */
  public static Result plan(
      Reading reading,
      Mapping mapping,
      long splitSize,
      Predicate<Split> publish,
      EndedGroup.@Nullable Listener groups) {
    try {
      return isWhole(reading, mapping, splitSize, true)
          ? whole(publish)
          : cut(reading, mapping, splitSize, publish, groups);
    } catch (IOException e) {
      return unread(reading, e);
    }
  }

  /** What comes of a source whose start cannot be read. */
  public static Result unread(Reading reading, IOException why) {
    return new Result(0, Findings.failed(reading.describe(why, Place.START)));
  }

  public static Result whole(Predicate<Split> publish) {
    return new Result(publish.test(Split.WHOLE) ? 1 : 0, Findings.NONE);
  }

  /**
   * Publishes each split as soon as it is found. After a fault, the records before it are in
   * splits. If the mapping has groups, those are split 0, which is not published.
   *
   * @param publish returns false, and does not take the split, when no more are wanted
   * @param groups hears of the groups
   */
  public static Result cut(
      Reading reading,
      Mapping mapping,
      long splitSize,
      Predicate<Split> publish,
      EndedGroup.@Nullable Listener groups) {
    int first = mapping.hasGroups() ? 1 : 0;
    Splitter planner;
    try {
      planner = new Splitter(reading, !reading.isSeekable(mapping), splitSize, publish);
    } catch (IOException e) {
      return new Result(first, unread(reading, e).findings());
    }
    planner.published = first;
    try {
      Findings findings =
          new Walk(reading, mapping, bytes -> planner.read += bytes)
              .through(Split.WHOLE, planner::add, groups);
      planner.cut(findings.failure());
      return new Result(planner.published, findings);
    } finally {
      planner.carryNothing();
    }
  }

  private boolean add(RecordReader record, RecordContext context) throws IOException {
    if (!wanted) {
      return false;
    }
    Checkpoint first = start == null ? record.checkpoint() : start;
    if (start == null) {
      headers = context.beginSplit();
      if (carries) {
        carried =
            new CarriedBytes(
                first.offset(), (int) (splitSize + splitSize / 32), reading.options().tempFiles());
        record.tell(() -> passBetween(record));
      }
    }
    carry(record);
    start = first;
    end = record.end();
    return end - first.offset() < splitSize || cut(null);
  }

  /** A split does not carry a long stretch that has no record. */
  private void passBetween(RecordReader reader) throws IOException {
    if (start != null && reader.end() - start.offset() >= splitSize) {
      cut(null);
    }
    carry(reader);
  }

  private void carry(RecordReader reader) throws IOException {
    if (carried != null && !reader.copyTo(carried)) {
      carryNothing();
    }
  }

  private void carryNothing() {
    if (carried != null) {
      carried.close();
      carried = null;
    }
  }

  private boolean cut(@Nullable String fault) {
    if (start != null && headers != null) {
      wanted =
          publish.test(
              new Split(
                  published,
                  start,
                  headers.apply(end),
                  end,
                  fault,
                  carries ? read : end - start.offset(),
                  carried));
      if (wanted) {
        published++;
        carried = null;
      }
      carryNothing();
      start = null;
      read = 0;
    }
    return wanted;
  }
}
