package dev.spillway.ingest.split;

import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.split.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * A part of a source that holds whole records.
 *
 * @param number counts from 0 in document order
 * @param start its first record; null if the split is the whole source, which nobody has checked
 *     yet
 * @param headers a snapshot of the {@link RecordContext} at its first record
 * @param end the offset just after its last record
 * @param cutShortBy the fault at which the planner had to stop, if it did so after this split.
 *     Another planner may read past it, so the split itself must fail the job.
 * @param storedBytes how much of the source, as it is stored, it stands for
 * @param carried null if its worker is to read it from the source
 */
public record Split(
    int number,
    @Nullable Checkpoint start,
    Bytes headers,
    long end,
    @Nullable String cutShortBy,
    long storedBytes,
    @Nullable CarriedBytes carried) {
  public static final Split WHOLE = new Split(0, null, Bytes.EMPTY, Long.MAX_VALUE, null, 0, null);

  /** The split of one record, which it carries. */
  public static Split ofRecord(int number, Checkpoint start, Bytes headers, Bytes xml) {
    return new Split(
        number,
        start,
        headers,
        start.offset() + xml.length(),
        null,
        xml.length(),
        CarriedBytes.of(start.offset(), xml));
  }

  /** Whether {@link #toBytes} has all of it. */
  public boolean canTravel() {
    return carried == null || carried.isInMemory();
  }

  /** Lets go of the bytes that it carries. A walk through it does that too. */
  public void release() {
    if (carried != null) {
      carried.close();
    }
  }

  public Bytes toBytes() {
    WireWriter out = new WireWriter(256).number(number).flag(start != null);
    if (start != null) {
      Checkpoints.write(start, out);
    }
    out.value(headers.toArray()).number(end).text(cutShortBy).number(storedBytes);
    if (carried != null) {
      carried.writeTo(out);
    }
    return Bytes.of(out.toArray());
  }

  public static Split read(Bytes bytes) {
    WireReader in = new WireReader(bytes.toArray());
    int number = in.smallNumber();
    Checkpoint start = in.flag() ? Checkpoints.read(in) : null;
    Bytes headers = in.bytes();
    long end = in.number();
    String cutShortBy = in.textOrNull();
    long first = start == null ? end : start.offset();
    // A split of format 1 ends here.
    long stored = in.hasMore() ? in.number() : end - first;
    return new Split(
        number,
        start,
        headers,
        end,
        cutShortBy,
        stored,
        in.hasMore() ? CarriedBytes.read(first, in) : null);
  }
}
