package dev.spillway.ingest.plan;

import dev.spillway.common.value.Bytes;
import dev.spillway.xml.split.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * A part of a source that holds whole records.
 *
 * @param number counts from 0 in document order
 * @param start its first record; null if the split is the whole source, which nobody has checked
 *     yet
 * @param headers a snapshot of the {@link Headers} at its first record
 * @param end the offset just after its last record
 */
public record Split(int number, @Nullable Checkpoint start, Bytes headers, long end) {
  public static final Split WHOLE = new Split(0, null, Bytes.EMPTY, Long.MAX_VALUE);
}
