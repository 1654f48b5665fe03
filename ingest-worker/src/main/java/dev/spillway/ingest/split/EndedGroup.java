package dev.spillway.ingest.split;

import dev.spillway.common.row.Placement;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.split.Ancestor;
import java.io.IOException;
import java.util.List;

/**
 * A group that has ended. It is valid only while its listener runs.
 *
 * @param kind its entry in the mapping
 * @param tape has its element without the records and groups inside it. The element of the whole
 *     source has no name.
 * @param bytes how long it is in the source, with all that is inside it
 * @param marks how many "&lt;" that has
 */
public record EndedGroup(
    int kind,
    Tape tape,
    Placement placement,
    List<Ancestor> ancestors,
    long offset,
    long ordinal,
    Place place,
    long bytes,
    long marks) {
  /** Hears of each group, after all that is inside it. */
  @FunctionalInterface
  public interface Listener {
    void ended(EndedGroup group) throws IOException;
  }
}
