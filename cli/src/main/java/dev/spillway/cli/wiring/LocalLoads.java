package dev.spillway.cli.wiring;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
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
import org.jspecify.annotations.Nullable;

/** Loads files in this process, in order: a job for each, or for each member of an archive. */
public final class LocalLoads implements AutoCloseable {
  /** Hears of each job as it ends, in the order of the files. */
  @FunctionalInterface
  public interface Listener {
    void ended(JobStatus job, String name, Duration took) throws IOException, InterruptedException;
  }

  /** So many sources of up to this size are sent before any is waited for. */
  private static final int TOGETHER = 200;

  private static final long SMALL = 256 << 10;

  private static final int INFERRED_IN_TURN = 20;

  private record Waiting(Loader.Ready job, String name, Runnable release, long startedAt) {}

  private final Invocation invocation;
  private final Terminal terminal;
  private final Stores stores;
  private final BlobStore blobs;
  private volatile @Nullable Loader loader;

  /** Takes the terminal for progress and warnings. */
  public LocalLoads(Invocation invocation, Terminal terminal, Stores stores) throws IOException {
    this.invocation = invocation;
    this.terminal = terminal;
    this.stores = stores;
    this.blobs = stores.blobs();
  }

  /**
   * Returns when all jobs have ended. One that fails does not stop the next.
   *
   * @param request all but the source; what it says of sync is done once, by the last job
   */
  public List<JobStatus> load(
      List<Found> files, Optional<Mapping> given, JobRequest request, Listener listener)
      throws IOException, InterruptedException {
    Series series = new Series(given, request, listener);
    try {
      for (int i = 0; i < files.size(); i++) {
        series.add(files.get(i), i == files.size() - 1);
      }
      series.flush();
      return series.ended;
    } finally {
      series.waiting.forEach(job -> job.release().run());
    }
  }

  @Override
  public void close() {
    Loader used = loader;
    if (used != null) {
      used.close();
    }
  }

  private final class Series {
    final List<Waiting> waiting = new ArrayList<>();
    final List<JobStatus> ended = new ArrayList<>();
    private final Optional<Mapping> given;
    private final JobRequest request;
    private final Listener listener;

    Series(Optional<Mapping> given, JobRequest request, Listener listener) {
      this.given = given;
      this.request = request;
      this.listener = listener;
    }

    void add(Found file, boolean last) throws IOException, InterruptedException {
      long startedAt = System.nanoTime();
      List<Source> sources;
      try {
        sources = stores.named().open(file, terminal);
      } catch (Failure e) {
        if (e.blame() != Failure.Blame.INPUT) {
          throw e;
        }
        waiting.add(
            new Waiting(
                new Loader.Ready(
                    file.location(),
                    retry(plain(file.location())),
                    (ticket, partitions) -> {
                      throw e;
                    }),
                file.name(),
                () -> {},
                startedAt));
        return;
      }
      try {
        for (int i = 0; i < sources.size(); i++) {
          add(
              sources.get(i),
              last && i == sources.size() - 1,
              i == 0 ? startedAt : System.nanoTime());
        }
      } catch (IOException | InterruptedException | RuntimeException e) {
        sources.forEach(Source::close);
        throw e;
      }
    }

    private void add(Source source, boolean last, long startedAt)
        throws IOException, InterruptedException {
      boolean deletes = last && request.sync() != JobRequest.Sync.NO;
      boolean alone = deletes || source.size() > SMALL || needsTheJobsBefore();
      if (alone) {
        flush();
      }
      JobRequest own = deletes ? syncing(source) : plain(source.location());
      Loader.Planned planned =
          new LocalPlans(invocation, terminal, stores)
              .study(stores.reading(source, own.encoding(), own.repairs()), given, own);
      waiting.add(
          new Waiting(
              new Loader.Ready(source.location(), retry(own), planned),
              source.name(),
              source::close,
              startedAt));
      if (alone || waiting.size() >= TOGETHER) {
        flush();
      }
    }

    /** The first source is studied while the services start, so they are asked for only here. */
    void flush() throws IOException, InterruptedException {
      if (waiting.isEmpty()) {
        return;
      }
      Loader running = loader == null ? new Loader(invocation, terminal, blobs) : loader;
      loader = running;
      Iterator<JobStatus> jobs =
          running.load(waiting.stream().map(Waiting::job).toList()).iterator();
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

    /**
     * Jobs take turns if they can set different attributes of one key, or name each other's nodes
     * as parents, so that their counts and warnings are those of one after the other. So do the
     * first that infer, whose types the later ones take for empty fields.
     */
    private boolean needsTheJobsBefore() {
      return given
          .map(
              mapping ->
                  mapping.needsDocumentOrder()
                      || mapping.kinds().stream()
                          .anyMatch(kind -> kind.sets(RecordKind.NodeProperty.PARENT)))
          .orElse(!request.hints().key().isEmpty() || ended.size() < INFERRED_IN_TURN);
    }

    private JobRequest plain(String location) {
      return request.withSource(location).withSync(JobRequest.Sync.NO, "");
    }

    private JobRequest syncing(Source last) throws IOException, InterruptedException {
      if (ExitStatus.of(ended) != ExitStatus.OK) {
        terminal.warn("warning: --sync deletes nothing, because not every record was loaded");
        return plain(last.location());
      }
      return request
          .withSource(last.location())
          .withSync(
              request.sync(),
              ended.isEmpty()
                  ? ""
                  : new Jobs(invocation.services().database())
                      .syncSince(ended.stream().map(JobStatus::id).toList()));
    }
  }

  /** A stream cannot be read again, and a URL's query or password is not stored. */
  private static String retry(JobRequest request) {
    return Locations.isPlain(request.source()) && !request.source().startsWith(NamedSources.STREAM)
        ? RequestJson.write(request)
        : "";
  }
}
