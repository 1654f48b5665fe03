package dev.spillway.ingest.send;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.convert.RecordSink;
import dev.spillway.xml.fault.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Shares out the records of one split among the partitions, and sends each share in batches that
 * say which record numbers they cover. A record's partition depends on nothing but the record, so a
 * split that is worked twice sends the same records the same way, and the indexers drop the
 * repeats.
 */
public final class Batcher implements RecordSink {
  private static final int BUFFERED = 8 << 20;

  /** With its last record, most often one message still. */
  private static final int LARGEST_BATCH = 896 << 10;

  /** Such rows are stored one by one, and edits by hand wait for the transaction. */
  private static final int LARGEST_IMPORT_BATCH = 4 << 10;

  /** Records without a key change partition after this many bytes of the source. */
  private static final int KEYLESS_STRIPE_BITS = 18;

  private final class Share {
    final int partition;
    final Map<Integer, WireWriter> rowsByKind = new TreeMap<>();
    final List<Reject> rejects = new ArrayList<>();
    long sentUpTo = sentBefore;
    long bytes;

    Share(int partition) {
      this.partition = partition;
    }

    void grew(long more) {
      bytes += more;
      if (bytes >= batchSize) {
        send(null);
      }
    }

    void send(@Nullable Findings closing) {
      List<PackedRecArray> rows = new ArrayList<>();
      rowsByKind.forEach(
          (kind, packed) -> {
            if (packed.size() > 0) {
              rows.add(new PackedRecArray(kinds.get(kind), packed.array(), 0, packed.size()));
            }
          });
      long upTo = Math.max(sentUpTo, lastNumber);
      channel.send(
          new Batch(job, split, partition, sentUpTo, upTo, rows, List.copyOf(rejects), closing));
      rowsByKind.values().forEach(WireWriter::clear);
      rejects.clear();
      sentUpTo = upTo;
      bytes = 0;
    }
  }

  private final JobRef job;
  private final int split;
  private final List<RecordKind> kinds;
  private final RowsChannel channel;
  private final long sentBefore;
  private final Predicate<Batcher> wanted;
  private final List<Share> shares;
  private final int batchSize;
  private long lastNumber;

  /**
   * Creates a batcher.
   *
   * @param sentBefore so many of the split's first records are dropped here
   * @param wanted is asked after each record. False closes the split short, which is only for a job
   *     whose failure is on record; to leave the split open, it throws {@link Abandoned}.
   */
  public Batcher(
      JobRef job,
      int split,
      List<RecordKind> kinds,
      long sentBefore,
      RowsChannel channel,
      Predicate<Batcher> wanted) {
    this.job = job;
    this.sentBefore = sentBefore;
    this.split = split;
    this.kinds = kinds;
    this.channel = channel;
    this.wanted = wanted;
    this.shares = IntStream.range(0, job.partitions()).mapToObj(Share::new).toList();
    this.batchSize =
        kinds.stream().anyMatch(kind -> kind.action() == RecordKind.Action.IMPORT)
            ? LARGEST_IMPORT_BATCH
            : Math.min(LARGEST_BATCH, BUFFERED / job.partitions());
  }

  @Override
  public void row(int kind, long number, long offset, Place place, WireWriter body) {
    lastNumber = number;
    if (number <= sentBefore) {
      return;
    }
    Share share =
        kinds.get(kind).sets(RecordKind.NodeProperty.KEY)
            ? shares.get(Row.keyHash(kinds.get(kind), body) % shares.size())
            : shares.get((int) ((offset >> KEYLESS_STRIPE_BITS) % shares.size()));
    Row.write(
        share.rowsByKind.computeIfAbsent(kind, unused -> new WireWriter(4096)),
        number,
        offset,
        place.line(),
        place.column(),
        body);
    share.grew(body.size() + 16L);
  }

  @Override
  public void reject(Reject reject) {
    lastNumber = reject.number();
    if (lastNumber <= sentBefore) {
      return;
    }
    Share share = shares.get(split % shares.size());
    share.rejects.add(reject);
    share.grew(reject.xml().length() + reject.context().length() + 256L);
  }

  @Override
  public boolean wantsMore() {
    return wanted.test(this);
  }

  /** The number of the last record that it was given. */
  public long reached() {
    return lastNumber;
  }

  /** Tells every partition of all records so far, and returns how many those are. */
  public long sendAll() {
    shares.stream().filter(share -> share.sentUpTo < lastNumber).forEach(share -> share.send(null));
    return lastNumber;
  }

  /**
   * Sends every partition its closing batch. One carries the tally. All carry a failure, since the
   * others may have been closed by an earlier worker, who came further.
   */
  public void close(Findings findings) {
    Findings failure = new Findings(findings.failure(), Map.of());
    Findings all = findings.and(new Findings(null, Map.of(Findings.NUMBERED, lastNumber)));
    shares.forEach(share -> share.send(share.partition == split % shares.size() ? all : failure));
  }
}
