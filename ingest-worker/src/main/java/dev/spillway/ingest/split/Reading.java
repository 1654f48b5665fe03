package dev.spillway.ingest.split;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Source;
import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.split.ByteRanges;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A source, with how it is to be read. */
public record Reading(Source source, ReadOptions options) {

  /** Reads a source with a process's own options, whose catalogs outrank what lies beside it. */
  public static Reading of(
      Source source, ReadOptions own, @Nullable Charset encoding, Set<Repair> repairs) {
    return new Reading(
        source,
        new ReadOptions(
            encoding,
            repairs,
            own.limits(),
            own.resolver().orElse(source.neighbours()),
            own.externalEntities(),
            own.tempFiles()));
  }

  /** Opens the whole source, and tells {@code progress} of the stored bytes that are read. */
  public RecordReader open(RecordSelector selector, Outline outline, LongConsumer progress)
      throws IOException {
    ByteRanges ranges = Content.isPlain(source) ? source : null;
    return RecordReader.open(Content.open(source, progress), ranges, options, selector, outline);
  }

  /** Whether workers can start in the middle of it. */
  boolean canBeSplit() throws IOException {
    try (InputStream start = source.open(0, Long.MAX_VALUE)) {
      return Content.isPlain(source)
          && new EncodedInput(start, options.encoding()).encoding().isScannable();
    }
  }

  /**
   * Says where and why the reading failed; {@code reached} stands in if the failure has no place.
   */
  public String describe(IOException failure, Place reached) {
    return (failure instanceof XmlFault fault
            ? fault
            : new XmlFault(reached, Failure.reason(failure), ""))
        .describe(source.name());
  }
}
