package dev.spillway.loadtests.stages;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Reject;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.convert.RecordSink;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.send.Batcher;
import dev.spillway.ingest.source.MessageSource;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import dev.spillway.loadtests.generate.Generator;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.generate.Workload;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A generated source in memory, with what each stage makes of it. */
final class Sample {
  /** The share of a workload's full size; the catalogue then has 16 MB. */
  private static final double SCALE = 0.04;

  private static final long SPLIT_SIZE = 4 << 20;
  private static final JobRef JOB =
      new JobRef(
          new Ticket("sample", 0, Instant.EPOCH, 0),
          0,
          "sample",
          "sample",
          "",
          4,
          JobRules.plain(0));

  /** Takes rows, and fails on a reject. */
  @FunctionalInterface
  interface Rows extends RecordSink {
    @Override
    default void reject(Reject reject) {
      throw new IllegalStateException(reject.message());
    }

    @Override
    default boolean wantsMore() {
      return true;
    }
  }

  private record Mapped(int kind, long offset, Place place, WireWriter body) {}

  private final Mapping mapping;
  private final Reading reading;

  Sample(Workload workload) throws IOException {
    Generator generator = workload.generator(1);
    ByteArrayOutputStream xml = new ByteArrayOutputStream();
    Sources.write(generator, workload.records(SCALE), xml);
    this.mapping = MappingReader.parse("sample", generator.mapping("sample"));
    this.reading =
        new Reading(
            new MessageSource("sample", Bytes.of(xml.toByteArray())),
            ReadOptions.strict(() -> Files.createTempFile("spill", "")));
  }

  Source source() {
    return reading.source();
  }

  List<Split> plan() {
    List<Split> splits = new ArrayList<>();
    check(Splitter.plan(reading, mapping, SPLIT_SIZE, splits::add, null).findings());
    return splits;
  }

  void work(List<Split> splits, Rows rows) {
    for (Split split : splits) {
      check(
          new SplitWorker(reading, mapping, 0, BlobStore.keepingNothing(), rows)
              .work(split, bytes -> {}));
    }
  }

  /** Maps all records now, and returns what encodes them as messages, any number of times. */
  Consumer<Consumer<byte[]>> encoder() {
    List<Mapped> rows = new ArrayList<>();
    work(
        plan(),
        (kind, number, offset, place, body) -> {
          WireWriter copy = new WireWriter(body.size());
          copy.write(body.array(), 0, body.size());
          rows.add(new Mapped(kind, offset, place, copy));
        });
    return values -> {
      Batcher batcher =
          new Batcher(
              JOB,
              0,
              mapping.kinds(),
              0,
              message -> values.accept(MessageFormat.write(message)),
              unused -> true);
      long number = 0;
      for (Mapped row : rows) {
        batcher.row(row.kind(), ++number, row.offset(), row.place(), row.body());
      }
      batcher.close(Findings.NONE);
    };
  }

  private static void check(Findings findings) {
    if (findings.failure() != null) {
      throw new IllegalStateException(findings.failure());
    }
  }
}
