package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.nio.charset.Charset;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a job's source is read, whichever process reads it. */
record FrozenReading(
    @Nullable Charset encoding, Set<Repair> repairs, XmlLimits limits, boolean externalEntities) {
  static FrozenReading of(ReadOptions options) {
    return new FrozenReading(
        options.encoding(), options.repairs(), options.limits(), options.externalEntities());
  }

  /** Adds a process's catalogs and temp files. A plan cannot allow what the process does not. */
  Reading of(Source source, ReadOptions own) {
    if (externalEntities && !own.externalEntities()) {
      throw Failure.input(
          "the job was planned with xml.external_entities, which this process does not allow\nGive all workers the same setting.");
    }
    return Reading.of(
        source,
        new ReadOptions(null, Set.of(), limits, own.resolver(), externalEntities, own.tempFiles()),
        encoding,
        repairs);
  }

  void writeTo(WireWriter out) {
    out.text(encoding == null ? null : encoding.name());
    out.list(repairs.stream().sorted().toList(), (repair, to) -> to.text(repair.name()));
    out.number(limits.depth()).number(limits.nameLength()).number(limits.attributes());
    out.number(limits.attributeSize()).number(limits.entityRatio()).number(limits.textSize());
    out.number(limits.recordSize()).flag(externalEntities);
  }

  static FrozenReading read(WireReader in) {
    String encoding = in.textOrNull();
    return new FrozenReading(
        encoding == null ? null : Charset.forName(encoding),
        Set.copyOf(in.list(from -> from.constant(Repair.class))),
        new XmlLimits(
            in.smallNumber(),
            in.smallNumber(),
            in.smallNumber(),
            in.number(),
            in.smallNumber(),
            in.number(),
            in.number()),
        in.flag());
  }
}
