package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/**
 * Loads the files of one request in this process, in order: a job for each, or for each member of
 * an archive.
 */
final class LocalLoads {
  /** So many sources of up to this size are sent before any is waited for. */
  private static final int TOGETHER = 200;

  private static final long SMALL = 256 << 10;

  private record Waiting(Loader.Ready job, String name, Runnable release, long startedAt) {}

  private final EngineContext context;
  private final NamedSources sources;
  private final Loader loader;
  private final JobRequest request;
  private final Optional<Mapping> given;
  private final JobListener listener;
  private final List<Waiting> waiting = new ArrayList<>();
  private final List<JobStatus> ended = new ArrayList<>();

  LocalLoads(
      EngineContext context,
      NamedSources sources,
      Loader loader,
      JobRequest request,
      JobListener listener) {
    this.context = context;
    this.sources = sources;
    this.loader = loader;
    this.request = request;
    this.given = context.mappings().of(request);
    this.listener = listener;
  }

  List<JobStatus> load(List<Found> files) throws IOException, InterruptedException {
    try {
      for (int i = 0; i < files.size(); i++) {
        addFile(files.get(i), i == files.size() - 1);
      }
      flush();
      return ended;
    } finally {
      waiting.forEach(job -> job.release().run());
    }
  }

  private void addFile(Found file, boolean last) throws IOException, InterruptedException {
    long startedAt = System.nanoTime();
    List<Source> members;
    try {
      members = sources.open(file, listener::warning);
    } catch (Failure e) {
      Loader.Ready failing =
          new Loader.Ready(
              file.location(), retry(plain(file.location())), Loader.Planned.failing(e));
      waiting.add(new Waiting(failing, file.name(), () -> {}, startedAt));
      return;
    }
    try {
      for (int i = 0; i < members.size(); i++) {
        add(
            members.get(i),
            last && i == members.size() - 1,
            i == 0 ? startedAt : System.nanoTime());
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      members.forEach(Source::close);
      throw e;
    }
  }

  private void add(Source source, boolean last, long startedAt)
      throws IOException, InterruptedException {
    boolean deletes = last && request.sync() != JobRequest.Sync.NO;
    boolean alone =
        deletes
            || source.size() > SMALL
            || ended.size() < JobPlanner.filesInTurn(given, request.hints());
    if (alone) {
      flush();
    }
    JobRequest own = deletes ? syncing(source.location()) : plain(source.location());
    Loader.Ready job =
        new Loader.Ready(source.location(), retry(own), loader.study(source, given, own));
    waiting.add(new Waiting(job, source.name(), source::close, startedAt));
    if (alone || waiting.size() >= TOGETHER) {
      flush();
    }
  }

  private void flush() throws IOException, InterruptedException {
    if (waiting.isEmpty()) {
      return;
    }
    Iterator<JobStatus> jobs = loader.load(waiting.stream().map(Waiting::job).toList()).iterator();
    for (Waiting job : waiting) {
      job.release().run();
      ended.add(jobs.next());
      listener.ended(
          ended.get(ended.size() - 1),
          job.name(),
          Duration.ofNanos(System.nanoTime() - job.startedAt()));
    }
    waiting.clear();
  }

  private JobRequest plain(String location) {
    return request.withSource(location).withSync(JobRequest.Sync.NO, "");
  }

  private JobRequest syncing(String location) {
    Optional<JobRequest> last =
        SyncRule.ofLast(request.withSource(location), ended, () -> new Jobs(context.database()));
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
