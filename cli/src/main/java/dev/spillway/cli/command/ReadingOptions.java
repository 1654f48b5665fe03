package dev.spillway.cli.command;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.Caution;
import dev.spillway.ingest.request.JobRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that reads a source, and infers a mapping if none is named. */
final class ReadingOptions extends MappingOptions {
  @Option(
      names = "--feed",
      paramLabel = "NAME",
      description =
          "Keep every value, in tables that are inferred, remembered and extended. They are in the schema of this name.")
  @Nullable String feed;

  @Option(names = "--frozen", description = "Fail if a source would change the feed's tables.")
  boolean frozen;

  @Option(
      names = "--xsd",
      paramLabel = "FILE",
      description =
          "For a feed, or for infer: take the fields' types, and which repeat, from this schema.")
  @Nullable Path xsd;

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

  /** The request of a job, with no source. */
  JobRequest forJob(Invocation invocation, JobRequest.Sync sync) {
    return intoFeed(invocation, request(invocation, hints(null, Long.MAX_VALUE), true))
        .withSync(sync, "");
  }

  /** The request of a preview, with no source. */
  JobRequest forPreview(Invocation invocation) {
    return intoFeed(invocation, request(invocation, hints(null, Long.MAX_VALUE), false));
  }

  /** The same for an inference that looks at so many records at most. */
  JobRequest forInference(Invocation invocation, long sample) {
    if (feed != null && sample < Long.MAX_VALUE) {
      throw Failure.usage("--sample does not go with --feed, which reads every value");
    }
    return feed != null || frozen
        ? forPreview(invocation)
        : request(invocation, hints(xsd, sample), false);
  }

  private JobRequest intoFeed(Invocation invocation, JobRequest request) {
    return request.intoFeed(invocation.engine().mappings().feed(feed, frozen, xsd));
  }

  /**
   * The request of a schedule. A mapping's file is kept as it is now, and a name is looked up for
   * each job.
   */
  JobRequest forSchedule(Invocation invocation, JobRequest.Sync sync) {
    JobRequest request = forJob(invocation, sync);
    invocation.engine().mappings().of(request).ifPresent(Registry::portable);
    return namesMapping() ? request.naming(String.valueOf(mappingFile)) : request;
  }

  /** Checks all that needs no service, and returns how a watch loads with these options. */
  Supplier<JobRequest> forWatch(Invocation invocation, Caution caution) {
    if (!namesMapping()) {
      forJob(invocation, JobRequest.Sync.NO);
    }
    return () -> forJob(invocation, JobRequest.Sync.NO).withCaution(caution);
  }

  /** What steers inference, which looks at so many records at most. */
  private Hints hints(@Nullable Path schema, long sample) {
    if (mappingFile != null && (!records.isEmpty() || !key.isEmpty() || category != null || sets)) {
      throw Failure.usage(
          "--record, --key, --category and --sets steer inference, so they do not go with --mapping\nPut them into the mapping.");
    } else if (category != null && category.isBlank()) {
      throw Failure.usage("--category needs a name");
    }

    return new Hints(records, key, category, sets, schema, sample);
  }
}
