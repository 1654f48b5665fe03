package dev.spillway.cli.command;

import dev.spillway.cli.output.Progress;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.cli.wiring.Watch;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.split.Reading;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that reads a source, and infers a mapping if none is named. */
final class ReadingOptions extends MappingOptions {
  @Option(
      names = "--record",
      paramLabel = "PATH",
      description =
          "With no mapping, one is inferred: for these records, such as /catalog/product, or else for those that are found. Repeatable.")
  List<String> records = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "PATH",
      description = "The key of the inferred records, such as @sku. Repeat it for a composite key.")
  List<String> key = new ArrayList<>();

  @Option(
      names = "--category",
      paramLabel = "NAME",
      description = "The category of the inferred records.")
  @Nullable String category;

  @Option(
      names = "--sets",
      description = "Infer repeating groups as sets, with tables of their own.")
  boolean sets;

  @Override
  Optional<Mapping> check(Invocation invocation, Stores stores, boolean forJob)
      throws IOException, InterruptedException {
    if (mappingFile != null && (!records.isEmpty() || !key.isEmpty() || category != null || sets)) {
      throw Failure.usage(
          "--record, --key, --category and --sets steer inference, so they do not go with --mapping\nPut them into the mapping.");
    } else if (category != null && category.isBlank()) {
      throw Failure.usage("--category needs a name");
    }
    hints(null, Long.MAX_VALUE);
    return super.check(invocation, stores, forJob);
  }

  JobRequest request(String location, Optional<MappingText> mapping, JobRequest.Sync sync) {
    return new JobRequest(
        location,
        "",
        mapping.orElse(null),
        hints(null, Long.MAX_VALUE),
        charset(),
        repairKinds(),
        maxRejects,
        sync,
        "");
  }

  /**
   * The request of a schedule. A mapping's file is kept as it is now, and a name is looked up for
   * each job.
   */
  JobRequest standingRequest(String location, JobRequest.Sync sync, Invocation invocation)
      throws IOException, InterruptedException {
    Optional<MappingText> mapping =
        check(invocation, new Stores(invocation), true).map(Registry::portable);
    return namesMapping()
        ? new JobRequest(
            location,
            String.valueOf(mappingFile),
            null,
            Hints.NONE,
            charset(),
            repairKinds(),
            maxRejects,
            sync,
            "")
        : request(location, mapping, sync);
  }

  /** Checks all that needs no service, and returns how a watch loads with these options. */
  Watch.Loading loading(Invocation invocation) throws IOException, InterruptedException {
    Stores stores = new Stores(invocation);
    if (!namesMapping()) {
      check(invocation, stores, false);
    }
    return new Watch.Loading() {
      @Override
      public Optional<Mapping> mapping() throws IOException, InterruptedException {
        return check(invocation, stores, true);
      }

      @Override
      public JobRequest request(Optional<Mapping> mapping) {
        return ReadingOptions.this.request("", mapping.map(Mapping::asText), JobRequest.Sync.NO);
      }
    };
  }

  /** Looks at a source, and fails unless it can be read. */
  Reading reading(String source, Stores stores) throws IOException {
    return stores.reading(stores.named().openFirst(source), charset(), repairKinds());
  }

  /** Infers a mapping from so many records at most. */
  Inference.Result study(Reading reading, @Nullable Path xsd, long sample, Invocation invocation) {
    Hints hints = hints(xsd, sample);
    Progress progress =
        new Progress(invocation.terminal(), "Inferring", reading.source().size() * hints.passes());
    int threads = invocation.settings().threads(KnownSettings.WORKER_THREADS);
    return new Inference(reading, hints, StoredTypes.NONE, threads, progress::advance).infer();
  }

  private Hints hints(@Nullable Path xsd, long sample) {
    return new Hints(records, key, category, sets, xsd, sample);
  }
}
