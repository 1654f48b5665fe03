package dev.spillway.ingest.split;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.LimitedStream;
import dev.spillway.ingest.source.Source;
import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.split.ByteRanges;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.Payload;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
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

  /**
   * Opens the whole source, or the document that the mapping unwraps from it.
   *
   * @param progress hears of the stored bytes that are read
   * @param repairs counts those of an envelope, from another thread
   */
  public RecordReader open(
      Mapping mapping, Outline outline, LongConsumer progress, Map<Repair, Long> repairs)
      throws IOException {
    return open(mapping, mapping, outline, progress, repairs);
  }

  /** The same, for other records than the mapping's. */
  public RecordReader open(
      Mapping mapping,
      RecordSelector selector,
      Outline outline,
      LongConsumer progress,
      Map<Repair, Long> repairs)
      throws IOException {
    RecordPath unwrap = mapping.unwrap();
    if (unwrap == null) {
      return RecordReader.open(
          Content.open(source, progress),
          Content.isPlain(source) ? source : null,
          options,
          selector,
          outline);
    }
    InputStream payload =
        Content.open(
            source,
            progress,
            envelope ->
                new Payload(
                    envelope,
                    options,
                    repairs,
                    unwrap.text(),
                    open -> unwrap.matches(open::get, open.size() - 1)));
    // Whatever it declares, the envelope has decoded it.
    ReadOptions decoded =
        new ReadOptions(
            UTF_8,
            options.repairs(),
            options.limits(),
            options.resolver(),
            options.externalEntities(),
            options.tempFiles());
    return RecordReader.open(payload, null, decoded, selector, outline);
  }

  /**
   * Fails if its start shows it to be no XML. A web page, say, may well have elements that repeat.
   */
  public void refuseWhatIsNoXml(Mapping mapping) {
    try (RecordReader reader = open(mapping, new Outline() {}, bytes -> {}, new HashMap<>())) {
      Optional<XmlFault> fault = reader.notXml();
      if (fault.isPresent()) {
        throw fault.get();
      }
    } catch (IOException e) {
      throw Failure.input(describe(e, Place.START));
    }
  }

  /** Whether a reader can start in the middle of it, without reading all before. */
  boolean isSeekable(Mapping mapping) throws IOException {
    try (InputStream start = source.open(0, Long.MAX_VALUE)) {
      return mapping.unwrap() == null
          && Content.isPlain(source)
          && new EncodedInput(start, options.encoding()).encoding().isScannable();
    }
  }

  /** The bytes of a split that starts at a record, by the offsets of its records. */
  ByteRanges bytesOf(Split split, Mapping mapping) throws IOException {
    CarriedBytes carried = split.carried();
    return carried != null ? carried : isSeekable(mapping) ? source : this::readUpTo;
  }

  private InputStream readUpTo(long from, long to) throws IOException {
    InputStream content = Content.open(source, bytes -> {});
    try {
      EncodedInput input = new EncodedInput(content, options.encoding());
      InputStream bytes = input.scannable();
      bytes.skipNBytes(from - input.markLength());
      return new LimitedStream(bytes, to - from);
    } catch (IOException e) {
      content.close();
      throw e;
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
