package dev.spillway.cli.wiring;

import dev.spillway.cli.output.PreviewSink;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.console.backend.Intake;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Infers and previews for the console, a few sources at a time, so that loads keep their share. */
final class SourceTrials implements AutoCloseable {
  private static final int AT_ONCE = 2;

  /** A mapping that takes few records could make a preview read a huge source to its end. */
  private static final Duration LONGEST_PREVIEW = Duration.ofSeconds(5);

  private final ExecutorService readers =
      Executors.newFixedThreadPool(AT_ONCE, SplitWorker.threads("trial"));
  private final ExecutorService previewers =
      Executors.newFixedThreadPool(AT_ONCE, SplitWorker.threads("preview"));
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Stores stores;
  private final Sources sources;
  private final int threads;

  SourceTrials(Stores stores, Sources sources, int threads) {
    this.stores = stores;
    this.sources = sources;
    this.threads = threads;
  }

  Intake.Inferred infer(JobRequest request) {
    return withFirst(
        readers,
        request,
        (reading, remarks) -> {
          Inference.Result result =
              new Inference(
                      reading, request.hints(), StoredTypes.NONE, threads, Content.until(closed))
                  .infer();
          remarks.addAll(result.findings().warnings());
          Optional.ofNullable(result.findings().failure())
              .ifPresent(
                  failure ->
                      remarks.add(failure + "\nThe mapping is from the records before this."));
          return new Intake.Inferred(result.mapping().text(), remarks);
        });
  }

  Intake.Preview preview(JobRequest request, Mapping mapping, int limit) {
    return withFirst(
        previewers,
        request,
        (reading, remarks) -> {
          List<Map<String, @Nullable Object>> lines = new ArrayList<>();
          PreviewSink sink = new PreviewSink(mapping.kinds(), lines::add, limit);
          Instant deadline = Instant.now().plus(LONGEST_PREVIEW);
          try {
            Findings findings =
                new SplitWorker(
                        reading, mapping, request.maxRejects(), BlobStore.keepingNothing(), sink)
                    .work(
                        Split.WHOLE,
                        bytes -> {
                          if (Instant.now().isAfter(deadline)) {
                            throw new CancellationException();
                          }
                        });
            remarks.addAll(findings.remarks(findings.failure() == null && sink.wantsMore()));
            return new Intake.Preview(lines, remarks, findings.failure());
          } catch (CancellationException late) {
            remarks.add(
                "The preview stopped after "
                    + LONGEST_PREVIEW.toSeconds()
                    + " seconds. A load reads on.");
            return new Intake.Preview(lines, remarks, null);
          }
        });
  }

  @Override
  public void close() {
    closed.set(true);
    readers.shutdown();
    previewers.shutdown();
  }

  private <T> T withFirst(
      ExecutorService pool, JobRequest request, BiFunction<Reading, List<String>, T> trial) {
    try {
      return pool.submit(
              () -> {
                List<String> remarks = new ArrayList<>();
                try (Source source = sources.openFirst(request.source(), remarks::add)) {
                  return trial.apply(
                      stores.reading(source, request.encoding(), request.repairs()), remarks);
                }
              })
          .get();
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.of("cannot read " + Locations.shown(request.source()), e);
    }
  }
}
