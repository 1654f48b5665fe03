package dev.spillway.ingest.split;

import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.ByteRanges;
import dev.spillway.xml.split.RecordReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Scans ahead of a walk to the ends of the ancestors at one depth. It never goes back and keeps
 * only one ancestor's children, so it costs one more scan of the source at most.
 */
final class Lookahead implements Closeable {
  /** Where a source allows it, a longer way to the record is skipped. */
  private static final long WORTH_A_JUMP = 1 << 20;

  private final Reading reading;
  private final Mapping mapping;
  private final int depth;
  private final Runnable whileScanning;

  /** Null if it must read the source from its start. */
  private final @Nullable ByteRanges ranges;

  private @Nullable RecordReader reader;
  private Headers seen;
  private long asker;
  private @Nullable Tail found;

  /** Opens nothing yet; {@code whileScanning} may end a scan, by throwing. */
  Lookahead(Reading reading, Mapping mapping, Split split, int depth, Runnable whileScanning)
      throws IOException {
    this.reading = reading;
    this.mapping = mapping;
    this.depth = depth;
    this.whileScanning = whileScanning;
    this.ranges =
        split.start() != null || reading.isSeekable(mapping)
            ? reading.bytesOf(split, mapping)
            : null;
    this.seen = new Headers(mapping.outsidePaths());
  }

  /** The last that {@link #after} has returned. */
  Optional<Tail> last() {
    return Optional.ofNullable(found);
  }

  /** What follows a record in its ancestor. */
  Tail after(RecordReader record, Headers before) throws IOException {
    if (found != null && found.covers(depth, record.offset())) {
      return found;
    }
    RecordReader ahead =
        reader == null || (ranges != null && record.offset() - reader.offset() > WORTH_A_JUMP)
            ? open(record, before)
            : reader;
    asker = record.offset();
    found = null;
    try {
      for (long count = 0; found == null && ahead.next(); count++) {
        seen.record();
        if (count % 1024 == 1023) {
          whileScanning.run();
        }
      }
    } catch (XmlFault fault) {
      // A fault after the ancestor's end is for the walk to meet.
      if (found == null) {
        throw unknown(record, fault.place(), fault.problem(), fault.remedy());
      }
    }
    return last().orElseThrow(() -> unknown(record, record.place(), "the source has changed", ""));
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
    }
  }

  private RecordReader open(RecordReader record, Headers before) throws IOException {
    close();
    seen = ranges != null ? before.copy() : seen;
    RecordReader opened =
        ranges != null
            ? RecordReader.resume(
                ranges, record.checkpoint(), Long.MAX_VALUE, reading.options(), mapping, seen)
            : reading.open(mapping, seen, bytes -> {}, new ConcurrentHashMap<>());
    seen.follow(
        opened::offset,
        (itsDepth, element) -> {
          if (itsDepth == depth && found == null && opened.offset() > asker) {
            List<KeptElement.Part> later =
                element.parts.stream().filter(part -> part.offset() > asker).toList();
            found =
                new Tail(
                    depth,
                    asker,
                    opened.offset(),
                    later,
                    element.dropped.stream().sorted().toList());
          }
        });
    reader = opened;
    return opened;
  }

  private static XmlFault unknown(RecordReader record, Place place, String problem, String remedy) {
    return new XmlFault(
        place,
        problem,
        (remedy
                + " The records from line "
                + record.place().line()
                + " on may need a value from beyond here, and are not loaded.")
            .strip());
  }
}
