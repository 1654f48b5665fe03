package dev.spillway.ingest.split;

import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.split.Checkpoint;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a visitor to each record of a split, and turns whatever stops the reading into findings.
 */
public final class Walk {
  /** Is shown each record. */
  @FunctionalInterface
  public interface Visitor {
    /** Returns false to end the walk early. */
    boolean visit(RecordReader record, RecordContext context) throws IOException;
  }

  private final Reading reading;
  private final Mapping mapping;
  private final LongConsumer progress;
  private final Outline listener;

  /** Creates a walk that tells {@code progress} of the stored bytes that it has passed. */
  public Walk(Reading reading, Mapping mapping, LongConsumer progress) {
    this(reading, mapping, progress, new Outline() {});
  }

  /** The same, with a listener to what a whole source has outside its records. */
  public Walk(Reading reading, Mapping mapping, LongConsumer progress, Outline listener) {
    this.listener = listener;
    this.reading = reading;
    this.mapping = mapping;
    this.progress = progress;
  }

  public Findings through(Split split, Visitor visitor) {
    return through(split, visitor, null);
  }

  /** The same, with a listener to the groups that the split has. */
  public Findings through(Split split, Visitor visitor, EndedGroup.@Nullable Listener groups) {
    Checkpoint start = split.start();
    OutsideRecords outside = new OutsideRecords();
    Map<Repair, Long> repairs = new ConcurrentHashMap<>();
    try (RecordContext context =
            new RecordContext(reading, mapping, split, groups, () -> progress.accept(0));
        RecordReader reader =
            start == null
                ? reading.open(
                    mapping, outside.and(context.outline()).and(listener), progress, repairs)
                : RecordReader.resume(
                    reading.bytesOf(split, mapping),
                    start,
                    split.end(),
                    reading.options(),
                    mapping,
                    context.outline())) {
      context.lineage().follow(reader);
      Findings failure = visitAll(reader, split, outside, context, visitor);
      context.lineage().finish();
      return start == null ? failure.and(aboutTheWhole(reader, outside, repairs)) : failure;
    } catch (IOException e) {
      return Findings.failed(reading.describe(e, start == null ? Place.START : start.place()));
    } finally {
      split.release();
    }
  }

  private Findings visitAll(
      RecordReader reader,
      Split split,
      OutsideRecords outside,
      RecordContext context,
      Visitor visitor) {
    Checkpoint start = split.start();
    try {
      try {
        for (long told = 0; reader.next(); ) {
          outside.record();
          context.reach(reader);
          if (!visitor.visit(reader, context)) {
            break;
          } else if (start != null) {
            long passed =
                (long)
                    ((double) (reader.end() - start.offset())
                        / (split.end() - start.offset())
                        * split.storedBytes());
            progress.accept(passed - told);
            told = passed;
          }
        }
      } catch (XmlFault fault) {
        reading.source().checkUnchanged(); // If it has changed, that is the real cause.
        throw fault;
      }
      reading.source().checkUnchanged();
    } catch (IOException e) {
      return Findings.failed(reading.describe(e, reader.place()));
    }
    Optional<String> nothing = start == null ? outside.nothingMatched(mapping) : Optional.empty();
    return nothing
        .map(
            why ->
                Findings.failed(
                    reader
                        .notXml()
                        .map(fault -> reading.describe(fault, Place.START))
                        .orElse(reading.source().name() + ": " + why)))
        .orElse(Findings.NONE);
  }

  private Findings aboutTheWhole(
      RecordReader reader, OutsideRecords outside, Map<Repair, Long> repairs) {
    Map<String, Long> tally =
        new TreeMap<>(mapping.hasGroups() ? Map.of() : outside.beside(mapping));
    tally.putAll(outside.root(mapping));
    tally.putAll(mapping.inferred() ? outside.values() : Map.of());
    reader
        .repairsBetweenRecords()
        .forEach((repair, count) -> repairs.merge(repair, count, Long::sum));
    repairs.forEach((repair, count) -> tally.put(Findings.REPAIRED + repair.label(), count));
    reader
        .doubt()
        .ifPresent(
            doubt ->
                tally.put(
                    Findings.WARNING + doubt + "; it was read as " + reader.encoding().charset(),
                    1L));
    return new Findings(null, tally);
  }
}
