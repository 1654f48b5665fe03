package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.ingest.job.FeedStudy;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.Caution;
import dev.spillway.ingest.request.FeedRequest;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Rereadable;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Loads the files of one request in this process, in order: a job for each, or for each member of
 * an archive.
 */
final class LocalLoads {
  /** Runs the jobs, in earnest or not. */
  interface Runner {
    Studies studies();

    Database database();

    /** Returns when all have ended. Several must be small. */
    List<JobStatus> load(List<Loader.Ready> ready) throws IOException, InterruptedException;
  }

  /** So many sources of up to this size are sent before any is waited for. */
  private static final int TOGETHER = 200;

  private static final long SMALL = 256 << 10;

  private record Waiting(Loader.Ready job, Runnable release, long startedAt) {}

  /** A source, or a file that could not be opened; {@code plan} gives the job for its request. */
  private record Opened(
      String location,
      String name,
      long size,
      Runnable release,
      long startedAt,
      Function<JobRequest, Loader.Planned> plan,
      @Nullable ChangeLimit limit) {}

  private final NamedSources sources;
  private final Runner runner;
  private final JobRequest request;
  private final Optional<Mapping> given;
  private final JobListener listener;
  private final Deque<Opened> opened = new ArrayDeque<>();
  private final List<Waiting> waiting = new ArrayList<>();
  private final List<JobStatus> ended = new ArrayList<>();

  LocalLoads(
      EngineContext context,
      NamedSources sources,
      Runner runner,
      JobRequest request,
      JobListener listener) {
    this.sources = sources;
    this.runner = runner;
    this.request = request;
    this.given = context.mappings().of(request);
    this.listener = listener;
  }

  List<JobStatus> load(List<Found> files) throws IOException, InterruptedException {
    FeedRequest feed = request.feed();
    try {
      if (feed != null && !feed.frozen()) {
        openTogether(files);
        addOpened(true);
      } else {
        for (int i = 0; i < files.size(); i++) {
          opened.addAll(
              open(files.get(i), source -> own -> runner.studies().study(source, given, own)));
          addOpened(i == files.size() - 1);
        }
      }
      flush();
      return ended;
    } finally {
      opened.forEach(source -> source.release().run());
      waiting.forEach(job -> job.release().run());
    }
  }

  /** All have their say in the feed before any is loaded, in an order that is not the command's. */
  private void openTogether(List<Found> files) throws IOException {
    FeedStudy study = runner.studies().planner().studyFeed(request);
    IdentityHashMap<Found, List<Opened>> scanned = new IdentityHashMap<>();
    try {
      for (Found file : files.stream().sorted(Comparator.comparing(Found::location)).toList()) {
        scanned.put(file, open(file, source -> runner.studies().scan(study, source)));
      }
    } finally {
      files.forEach(file -> opened.addAll(scanned.getOrDefault(file, List.of())));
    }
  }

  private List<Opened> open(
      Found file, Function<Source, Function<JobRequest, Loader.Planned>> planner)
      throws IOException {
    long startedAt = System.nanoTime();
    List<Source> members;
    try {
      members =
          sources.open(file, listener::warning).stream().<Source>map(Rereadable::new).toList();
    } catch (Failure e) {
      Loader.Planned failing = Loader.Planned.failing(e);
      return List.of(
          new Opened(file.location(), file.name(), -1, () -> {}, startedAt, own -> failing, null));
    }
    try {
      return members.stream()
          .map(
              source ->
                  new Opened(
                      source.location(),
                      source.name(),
                      source.size(),
                      source::close,
                      startedAt,
                      planner.apply(source),
                      limit(source)))
          .toList();
    } catch (RuntimeException e) {
      members.forEach(Source::close);
      throw e;
    }
  }

  /** Takes whether no more files follow. */
  private void addOpened(boolean last) throws IOException, InterruptedException {
    for (boolean first = true; !opened.isEmpty(); first = false) {
      Opened source = opened.element();
      boolean deletes =
          last && opened.size() == 1 && source.size() >= 0 && request.sync() != JobRequest.Sync.NO;
      boolean alone =
          source.size() >= 0
              && (deletes
                  || !request.caution().equals(Caution.NONE)
                  || source.size() > SMALL
                  || ended.size() < JobPlanner.filesInTurn(given, request));
      if (alone) {
        flush();
      }
      long startedAt = first ? source.startedAt() : System.nanoTime();
      JobRequest own = deletes ? syncing(source.location()) : plain(source.location());
      waiting.add(
          new Waiting(
              new Loader.Ready(
                  source.location(),
                  source.name(),
                  retry(own),
                  source.plan().apply(own),
                  source.limit()),
              source.release(),
              startedAt));
      opened.remove();
      if (alone || waiting.size() >= TOGETHER) {
        flush();
      }
    }
  }

  private void flush() throws IOException, InterruptedException {
    if (waiting.isEmpty()) {
      return;
    }
    Iterator<JobStatus> jobs = runner.load(waiting.stream().map(Waiting::job).toList()).iterator();
    for (Waiting job : waiting) {
      job.release().run();
      ended.add(jobs.next());
      listener.ended(
          ended.get(ended.size() - 1),
          job.job().name(),
          Duration.ofNanos(System.nanoTime() - job.startedAt()));
    }
    waiting.clear();
  }

  private @Nullable ChangeLimit limit(Source source) {
    BigDecimal percent = request.caution().maxChanged();
    return percent == null ? null : new ChangeLimit(percent, ChangeLimit.fingerprint(source));
  }

  private JobRequest plain(String location) {
    return request.withSource(location).withSync(JobRequest.Sync.NO, "");
  }

  private JobRequest syncing(String location) {
    Optional<JobRequest> last =
        SyncRule.ofLast(request.withSource(location), ended, () -> new Jobs(runner.database()));
    if (last.isEmpty()) {
      listener.warning("warning: --sync deletes nothing, because not every record was loaded");
    }
    return last.orElseGet(() -> plain(location));
  }

  /** A stream cannot be read again, and a URL's query or password is not stored. */
  private static String retry(JobRequest request) {
    return Locations.isPlain(request.source()) && !request.source().startsWith(NamedSources.STREAM)
        ? RequestJson.write(request)
        : "";
  }
}
