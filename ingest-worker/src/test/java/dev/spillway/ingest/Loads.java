package dev.spillway.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Record;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.convert.RecordSink;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.zip.GZIPOutputStream;

/** Plans and works a document that is in a file, and keeps what comes out. */
public final class Loads implements RecordSink {
  /** A record's row, with where it starts. */
  public record Loaded(long offset, Place place, Record row) {}

  public final List<Loaded> loaded = new ArrayList<>();
  public final List<Reject> rejects = new ArrayList<>();
  public Findings findings = Findings.NONE;
  public int splits;
  private final Mapping mapping;

  public Loads(Reading reading, Mapping mapping, long splitSize) {
    this.mapping = mapping;
    Predicate<Split> work =
        split -> {
          Findings found =
              worker(reading)
                  .work(split.canTravel() ? Split.read(split.toBytes()) : split, bytes -> {});
          findings = findings.and(found);
          return true;
        };
    Findings ofGroups =
        worker(reading)
            .workGroups(
                groups -> {
                  Splitter.Result plan = Splitter.plan(reading, mapping, splitSize, work, groups);
                  splits = plan.splits();
                  return plan.findings();
                });
    findings = findings.and(ofGroups);
  }

  private SplitWorker worker(Reading reading) {
    return new SplitWorker(reading, mapping, Long.MAX_VALUE, BlobStore.keepingNothing(), this);
  }

  public static byte[] gzip(byte[] xml) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(xml);
    }
    return packed.toByteArray();
  }

  public static Reading reading(Path folder, byte[] xml, XmlLimits limits, Repair... repairs)
      throws IOException {
    Source source = FileSource.of("in.xml", Files.write(folder.resolve("in.xml"), xml));
    return new Reading(
        source,
        new ReadOptions(
            null,
            Set.of(repairs),
            limits,
            source.neighbours(),
            false,
            () -> Files.createTempFile(folder, "spill", "")));
  }

  /**
   * Maps the outermost {@code item} elements; {@code entry} is the rest of their entry, between
   * braces.
   */
  public static Mapping items(String entry) {
    return MappingReader.parse("m.yaml", "records: [{path: item, category: item, " + entry + "}]");
  }

  /** Loads some {@link #items} in a root element. */
  public static Loads ofItems(Path folder, String content, String entry) throws IOException {
    return new Loads(
        reading(folder, ("<list>" + content + "</list>").getBytes(UTF_8), XmlLimits.DEFAULT),
        items(entry),
        1 << 20);
  }

  public List<Object> column(String field) {
    return loaded.stream().map(record -> record.row().get(field)).toList();
  }

  @Override
  public void row(int kind, long number, long offset, Place place, WireWriter body) {
    WireWriter packed = new WireWriter(64);
    Row.write(packed, number, offset, place.line(), place.column(), body);
    loaded.add(
        new Loaded(
            offset,
            place,
            new PackedRecArray(mapping.kinds().get(kind), packed.array(), 0, packed.size())
                .unpack()
                .get(1)));
  }

  @Override
  public void reject(Reject reject) {
    rejects.add(
        new Reject(
            0,
            reject.offset(),
            reject.line(),
            reject.column(),
            reject.message(),
            reject.excerpt(),
            reject.xml(),
            reject.context()));
  }

  @Override
  public boolean wantsMore() {
    return true;
  }
}
