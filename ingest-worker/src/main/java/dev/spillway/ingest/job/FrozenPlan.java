package dev.spillway.ingest.job;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.ReadOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * All that decides a job's splits, their rows, and the partitions that those go to. Any worker that
 * has it sends the same, whatever its own settings and whatever has been registered since.
 */
public final class FrozenPlan {
  private static final int TYPE = 32;

  /** Up to this size, sharing a source's rows among the partitions costs more than it gains. */
  private static final long ONE_PARTITION = 64 << 10;

  private final Bytes bytes;
  private final long id;
  private final String location;
  private final String fingerprint;

  private final MappingText mapping;
  private final boolean inferred;
  private final String contentHash;
  private final FrozenReading reading;
  private final long splitSize;
  private final boolean cutsStreams;
  private final int partitions;
  private final JobRules rules;
  private final String frame;
  private final Bytes feedChange;
  private final Findings doubts;

  /** Reads what {@link #bytes} gave. */
  public FrozenPlan(Bytes bytes) {
    WireReader in = MessageFormat.expect(TYPE, bytes);
    this.bytes = bytes;
    this.id = ByteBuffer.wrap(BlobRef.digest().digest(in.array())).getLong();
    this.location = in.text();
    this.fingerprint = in.text();

    this.mapping = MappingText.read(in);
    this.inferred = in.flag();
    this.contentHash = in.text();
    this.reading = FrozenReading.read(in);
    this.splitSize = in.number();
    this.cutsStreams = in.format() > 1;
    this.partitions = in.smallNumber();
    this.rules = JobRules.read(in);
    this.frame = in.format() > 1 ? in.text() : "";
    this.feedChange = in.format() > 1 ? in.bytes() : Bytes.EMPTY;
    this.doubts = in.format() > 1 ? Findings.read(in) : Findings.NONE;
  }

  /**
   * Freezes a plan.
   *
   * @param location finds the source again
   * @param partitions those of the rows topic
   */
  public static FrozenPlan of(
      String location,
      Reading reading,
      SourceAnalysis study,
      JobRules rules,
      long splitSize,
      int partitions) {
    Source source = reading.source();
    if (study.mapping().imports() && rules.syncShare() != JobRules.NO_SYNC) {
      throw Failure.input("--sync does not go with a control file, which names what it deletes");
    }
    WireWriter out = MessageFormat.writeType(TYPE, new WireWriter(1024));
    out.text(location).text(fingerprintOf(reading));
    study.mapping().asText().writeTo(out);
    FrozenReading.of(reading.options())
        .writeTo(out.flag(study.inferred()).text(study.contentHash()));
    out.number(splitSize)
        .number(
            study.mapping().ordered() || source.size() <= Math.min(splitSize, ONE_PARTITION)
                ? 1
                : partitions);
    FeedInference.Grown feed = study.feed();
    Mapping mapping = study.mapping();
    rules
        .forMapping(
            feed == null ? null : feed.version(),
            mapping.ordered(),
            mapping.skipUnchanged(),
            mapping.history())
        .writeTo(out);
    out.text(study.frame());
    (feed == null ? Findings.NONE : feed.findings())
        .writeTo(out.value(feed == null ? new byte[0] : feed.change().toArray()));
    return new FrozenPlan(Bytes.of(out.toArray()));
  }

  public Bytes bytes() {
    return bytes;
  }

  public long id() {
    return id;
  }

  public String location() {
    return location;
  }

  public String fingerprint() {
    return fingerprint;
  }

  public MappingText mapping() {
    return mapping;
  }

  public boolean inferred() {
    return inferred;
  }

  /** Null unless its job loads into a feed. */
  public @Nullable FeedVersion feed() {
    return rules.feed();
  }

  /** Whether a source is still the one that was planned. */
  public boolean fits(Source source, ReadOptions own) {
    return fingerprintOf(reading.of(source, own)).equals(fingerprint);
  }

  /**
   * How to read the source, with a process's own catalogs and temp files. Fails if it has changed.
   */
  public Reading reading(Source source, ReadOptions own) {
    if (!fits(source, own)) {
      throw Failure.input(source.name() + ": " + Source.CHANGED);
    }
    return reading.of(source, own);
  }

  /** The job that cuts its source by this plan, whose mapping has been read. */
  public Job job(Ticket ticket, Mapping read, Reading source) {
    return job(ticket, read, SplitSupplier.cutting(source, marked(read), splitSize, cutsStreams));
  }

  /** The job whose splits come from elsewhere. */
  public Job job(Ticket ticket, Mapping read, SplitSupplier splits) {
    JobRef ref =
        new JobRef(
            ticket, id, Locations.shown(location), read.folder(), contentHash, partitions, rules);
    return new Job(
        new JobStarted(
            ref, read.text(), inferred, splits.size(), marked(read).kinds(), bytes, feedChange),
        splits,
        marked(read),
        frame,
        doubts);
  }

  private Mapping marked(Mapping read) {
    return inferred ? read.asInferred() : read;
  }

  private static String fingerprintOf(Reading reading) {
    try {
      return reading.source().fingerprint();
    } catch (IOException e) {
      throw Failure.input(reading.source().name() + ": " + Failure.reason(e));
    }
  }
}
