package dev.spillway.engine.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.feed.FeedChange;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.message.Findings;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.job.FeedStudy;
import dev.spillway.ingest.job.SourceAnalysis;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Infers mappings and shows what a load would store. It reads a few sources at a time, so that
 * loads keep their share.
 */
public final class PreviewService implements AutoCloseable {
  /**
   * A mapping that has been inferred from the source of that name.
   *
   * @param size for a feed, that of all its sources together
   * @param elements for a feed, how many its sources have for each table
   */
  public record Inferred(
      String yaml,
      String source,
      long size,
      boolean isOneFile,
      Findings findings,
      Map<FeedTable.Address, Long> elements) {
    /** Says so if the source could not be read to its end. */
    public Optional<String> cutShort() {
      return Optional.ofNullable(findings.failure())
          .map(failure -> failure + "\nThe mapping is from the records before this.");
    }
  }

  /**
   * How a preview has ended.
   *
   * @param complete whether it has seen every record
   * @param late whether it has run out of time, and so has no findings
   */
  public record Previewed(
      String source, Findings findings, long rejects, boolean complete, boolean late) {}

  /** The tables that the first records of some sources give; all of them if {@code complete}. */
  public record Sampled(TableSamples samples, Findings findings, boolean complete) {}

  /** What has been inferred, and how its source is then to be read. */
  private record Inferring(
      Inference.Result result, Reading reading, long size, Map<FeedTable.Address, Long> elements) {}

  private static final int AT_ONCE = 2;

  /** Inference reads whole sources, and must not hold up the previews that need none. */
  private final ExecutorService inferring =
      Executors.newFixedThreadPool(AT_ONCE, SplitWorker.threads("infer"));

  private final ExecutorService previewing =
      Executors.newFixedThreadPool(AT_ONCE, SplitWorker.threads("preview"));
  private final AtomicBoolean closed = new AtomicBoolean();
  private final EngineContext context;
  private final NamedSources sources;

  /** Takes the trust in whoever names the sources. */
  public PreviewService(EngineContext context, Sources.Trust trust) {
    this.context = context;
    this.sources = new NamedSources(context, trust);
  }

  /** Goes by the first source that the request stands for. */
  public Inferred infer(JobRequest request, JobListener listener) {
    return withFirst(
        inferring,
        request,
        warning -> {
          // All sources have their say in a feed, so it is no news that one is only the first.
          if (request.feed() == null || !warning.contains(Sources.ONLY_THE_FIRST)) {
            listener.warning(warning);
          }
        },
        reading -> {
          Inferring found = infer(reading, request, listener);
          return new Inferred(
              found.result().mapping().text(),
              reading.source().name(),
              found.size(),
              sources.isOneFile(request.source(), reading.source()),
              found.result().findings(),
              found.elements());
        });
  }

  /** Shows so many records of the first source, or as many as it finds in that time. */
  public Previewed preview(
      JobRequest request,
      long limit,
      Duration longest,
      PreviewSink.Lines lines,
      JobListener listener) {
    Optional<Mapping> given = context.mappings().of(request);
    return withFirst(
        given.isPresent() ? previewing : inferring,
        request,
        listener::warning,
        first -> {
          Inferring inferred = given.isPresent() ? null : infer(first, request, listener);
          Reading reading = inferred == null ? first : inferred.reading();
          Mapping mapping =
              inferred == null
                  ? given.orElseThrow()
                  : request.feed() == null
                      ? inferred.result().mapping().asInferred()
                      : inferred.result().mapping();
          Findings doubts =
              inferred == null || request.feed() == null
                  ? Findings.NONE
                  : new Findings(null, inferred.result().findings().tally());
          PreviewSink sink = new PreviewSink(mapping.kinds(), lines, limit);
          String name = reading.source().name();
          try {
            Findings findings = work(reading, mapping, request, sink, Instant.now(), longest);
            return new Previewed(
                name,
                findings.and(doubts),
                sink.rejects(),
                findings.failure() == null && sink.wantsMore(),
                false);
          } catch (CancellationException late) {
            return new Previewed(name, Findings.NONE, sink.rejects(), false, true);
          }
        });
  }

  /** The same for a request with a mapping, through all its sources, and by table. */
  public Sampled sample(JobRequest request, long limit, Duration longest) {
    Mapping mapping =
        context.mappings().of(request).orElseThrow(() -> Failure.usage("there is no mapping yet"));
    return withFirst(
        previewing,
        request,
        warning -> {},
        first -> {
          TableSamples samples = new TableSamples(mapping);
          Deque<String> names = new ArrayDeque<>();
          PreviewSink sink =
              new PreviewSink(mapping.kinds(), line -> samples.add(names.element(), line), limit);
          List<Findings> found = new ArrayList<>();
          Instant begun = Instant.now();
          Consumer<Source> read =
              source -> {
                names.push(source.name());
                Reading reading =
                    context.stores().reading(source, request.encoding(), request.repairs());
                found.add(work(reading, mapping, request, sink, begun, longest));
                if (!sink.wantsMore()) {
                  throw new CancellationException();
                }
              };
          boolean complete = true;
          try {
            read.accept(first.source());
            sources.forEachOther(request.source(), first.source(), read);
          } catch (CancellationException enough) {
            complete = false;
          }
          return new Sampled(
              samples, found.stream().reduce(Findings.NONE, Findings::and), complete);
        });
  }

  /** Throws a {@link CancellationException} when its time is up. */
  private static Findings work(
      Reading reading,
      Mapping mapping,
      JobRequest request,
      PreviewSink sink,
      Instant begun,
      Duration longest) {
    return new SplitWorker(reading, mapping, request.maxRejects(), BlobStore.keepingNothing(), sink)
        .work(
            Split.WHOLE,
            bytes -> {
              if (Duration.between(begun, Instant.now()).compareTo(longest) > 0) {
                throw new CancellationException();
              }
            });
  }

  @Override
  public void close() {
    closed.set(true);
    inferring.shutdown();
    previewing.shutdown();
  }

  private Inferring infer(Reading reading, JobRequest request, JobListener listener) {
    SourceAnalysis.Passes passes =
        (activity, bytes) ->
            Content.until(closed).andThen(listener.progress(activity, bytes).adding());
    if (request.feed() == null) {
      return new Inferring(
          new Inference(
                  reading,
                  request.hints(),
                  StoredTypes.NONE,
                  context.settings().threads(KnownSettings.WORKER_THREADS),
                  passes.begin("Inferring", reading.source().size() * request.hints().passes()))
              .infer(),
          reading,
          reading.source().size(),
          Map.of());
    }
    FeedStudy study = Planners.of(context).studyFeed(request);
    FeedStudy.Scanned first = study.add(reading.source(), false, passes);
    AtomicLong size = new AtomicLong(reading.source().size());
    sources.forEachOther(
        request.source(),
        reading.source(),
        other -> {
          study.add(other, false, passes);
          size.addAndGet(other.size());
        });
    FeedInference.Grown grown = requireNonNull(study.analysisOf(first).feed());
    if (grown.change().length() > 0) {
      FeedChange.read(grown.change()).checkNotFrozen(grown.version().name());
    }
    return new Inferring(
        new Inference.Result(
            grown.mapping(), new Findings(first.cutShort().orElse(null), grown.findings().tally())),
        first.reading(),
        size.get(),
        grown.elements());
  }

  private <T> T withFirst(
      ExecutorService pool, JobRequest request, Consumer<String> warn, Function<Reading, T> trial) {
    try {
      return pool.submit(
              () -> {
                try (Source source = sources.openFirst(request.source(), warn)) {
                  return trial.apply(
                      context.stores().reading(source, request.encoding(), request.repairs()));
                }
              })
          .get();
    } catch (ExecutionException | InterruptedException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof UncheckedIOException output
          ? output
          : Failure.of("cannot read " + Locations.shown(request.source()), e);
    }
  }
}
