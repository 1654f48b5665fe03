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
 */
public record Split(
    int number, @Nullable Checkpoint start, Bytes headers, long end, @Nullable String cutShortBy) {
  public static final Split WHOLE = new Split(0, null, Bytes.EMPTY, Long.MAX_VALUE, null);

  /** Of a source whose records are in other splits, this first one has the groups. */
  static final Split GROUPS = new Split(0, null, Bytes.EMPTY, 0, null);

  public boolean hasOnlyGroups() {
    return start == null && end == 0;
  }

  public Bytes toBytes() {
    WireWriter out = new WireWriter(256).number(number).flag(start != null);
    if (start != null) {
      Checkpoints.write(start, out);
    }
    return Bytes.of(out.value(headers.toArray()).number(end).text(cutShortBy).toArray());
  }

  public static Split read(Bytes bytes) {
    WireReader in = new WireReader(bytes.toArray());
    return new Split(
        in.smallNumber(),
        in.flag() ? Checkpoints.read(in) : null,
        in.bytes(),
        in.number(),
        in.textOrNull());
  }
}
