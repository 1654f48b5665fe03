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
 */
public final class Splitter {
  /** How a source was cut. */
  public record Result(int splits, Findings findings) {}

  private final long splitSize;
  private final Predicate<Split> publish;
  private int published;
  private @Nullable Checkpoint start;
  private @Nullable LongFunction<Bytes> headers;
  private long end;

  private Splitter(long splitSize, Predicate<Split> publish) {
    this.splitSize = splitSize;
    this.publish = publish;
  }

  /**
   * Publishes each split as soon as it is found. After a fault, the records before it are in
   * splits.
   *
   * @param publish returns false, and does not take the split, when no more are wanted
   */
  public static Result plan(
      Reading reading, Mapping mapping, long splitSize, Predicate<Split> publish) {
    return plan(reading, mapping, splitSize, publish, null);
  }

  /**
   * The same. A listener hears of the groups in the place of a split that has them, unless the
   * source is one split.
   */
  public static Result plan(
      Reading reading,
      Mapping mapping,
      long splitSize,
      Predicate<Split> publish,
      EndedGroup.@Nullable Listener groups) {
    try {
      if (reading.source().size() <= splitSize
          || mapping.needsDocumentOrder()
          || !reading.canBeSplit(mapping)) {
        return new Result(publish.test(Split.WHOLE) ? 1 : 0, Findings.NONE);
      }
    } catch (IOException e) {
      return new Result(0, Findings.failed(reading.describe(e, Place.START)));
    }
    Splitter planner = new Splitter(splitSize, publish);
    if (mapping.hasGroups() && groups == null) {
      if (!publish.test(Split.GROUPS)) {
        return new Result(0, Findings.NONE);
      }
      planner.published++;
    }
    Findings findings =
        new Walk(reading, mapping, bytes -> {}).through(Split.WHOLE, planner::add, groups);
    planner.cut(findings.failure());
    return new Result(planner.published, findings);
  }

  private boolean add(RecordReader record, RecordContext context) {
    if (start == null) {
      headers = context.beginSplit();
    }
    Checkpoint first = start == null ? record.checkpoint() : start;
    start = first;
    end = record.end();
    return end - first.offset() < splitSize || cut(null);
  }

  private boolean cut(@Nullable String fault) {
    if (start == null || headers == null) {
      return true;
    }
    boolean taken = publish.test(new Split(published, start, headers.apply(end), end, fault));
    published += taken ? 1 : 0;
    start = null;
    return taken;
  }
}
