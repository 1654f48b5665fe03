package dev.spillway.engine.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.job.SyncRule;
import dev.spillway.engine.job.Verdict;
import dev.spillway.indexer.job.Hold;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.indexer.schedule.TakenFiles;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.request.Routes;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run of a schedule. Each file's job is on record before it starts, and has ended before the
 * next is taken, so whoever goes on after a crash finds just where this one was.
 */
public final class ScheduleRun {
  /** Waits. To leave the run for another process, it throws. */
  @FunctionalInterface
  public interface Pause {
    void lasting(Duration time) throws InterruptedException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(ScheduleRun.class);
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

  private final EngineContext context;
  private final JobService jobs;
  private final ScheduleFiles files;
  private final Pause pause;
  private final JobListener listener;

  /** Prepares a run, whose listener hears of each job. */
  public ScheduleRun(EngineContext context, JobService jobs, Pause pause, JobListener listener) {
    this.context = context;
    this.jobs = jobs;
    this.files = new ScheduleFiles(context.stores().sources(Sources.Trust.ALLOWED));
    this.pause = pause;
    this.listener = listener;
  }

  /**
   * Waits for any other run of the schedule, runs it, and returns nothing if it has been removed.
   */
  public Optional<RunResult> of(String name) throws IOException, InterruptedException {
    Schedules schedules = new Schedules(context.database());
    try (TakenFiles taken = new TakenFiles(context.database(), name)) {
      while (!taken.begin()) {
        pause.lasting(BETWEEN_TRIES);
      }
      try {
        new Taking(schedules.require(name), taken).takeAll();
        return schedules.end(taken.run(), null);
      } catch (Failure e) {
        return schedules.end(taken.run(), e.getMessage());
      }
    }
  }

  /** Takes the files of one schedule. */
  private final class Taking {
    private final Schedule schedule;
    private final TakenFiles taken;
    private final Map<String, TakenFiles.Taken> before;
    private final List<Found> all;

    /** The files that the next job is to infer together with its own, if it is for a feed. */
    private List<String> fellows = List.of();

    Taking(Schedule schedule, TakenFiles taken) {
      this.schedule = schedule;
      this.taken = taken;
      this.before = taken.all();
      this.all = files.list(schedule.source());
    }

    void takeAll() throws IOException, InterruptedException {
      if (all.isEmpty()) {
        return;
      }
      Optional<String> common =
          schedule.sync() ? Optional.of(taken.versionOfAll(digest(all))) : Optional.empty();
      List<Found> due =
          all.stream().filter(file -> isDue(file, common.orElse(file.version()))).toList();
      List<Found> ready = settled(due);
      if (ready.size() < due.size()) {
        LOG.info(
            "schedule {}: {} is still being written, and waits for the next run",
            schedule.name(),
            due.get(ready.size()).name());
        ready = schedule.sync() ? List.of() : ready;
      }
      fellows = ready.stream().map(Found::location).toList();
      for (Found file : ready) {
        boolean last = schedule.sync() && file.equals(all.get(all.size() - 1));
        if (!takeFile(file, common.orElse(file.version()), last) && !schedule.keepGoing()) {
          return;
        }
      }
    }

    /**
     * A file that has failed is tried again only if it holds back the others, which so stay after
     * it.
     */
    private boolean isDue(Found file, String version) {
      TakenFiles.Taken last = before.get(file.location());
      return last == null
          || !last.version().equals(version)
          || !last.state().hasEnded()
          || (last.state() != JobStatus.State.DONE && !schedule.keepGoing());
    }

    /** The files before the first that is still being written. */
    private List<Found> settled(List<Found> due) throws IOException, InterruptedException {
      if (due.stream().noneMatch(Found::mayGrow)) {
        return due;
      }
      pause.lasting(context.settling());
      Set<Found> still = new HashSet<>(files.list(schedule.source()));
      still.removeAll(files.beingWritten(due));
      return due.stream().takeWhile(still::contains).toList();
    }

    /** Says whether all of it has been loaded. */
    private boolean takeFile(Found file, String version, boolean last)
        throws IOException, InterruptedException {
      List<Found> parts = files.partsOf(file);
      boolean whole = true;
      for (int i = 0; i < parts.size() && (whole || schedule.keepGoing()); i++) {
        if (isDue(parts.get(i), version)) {
          whole &= follow(jobFor(parts.get(i), version, last && i == parts.size() - 1));
        }
      }
      if (!parts.equals(List.of(file)) && (whole || schedule.keepGoing())) {
        taken.finish(file.location(), version);
      }
      return whole;
    }

    private String jobFor(Found file, String version, boolean deletes) throws InterruptedException {
      TakenFiles.Taken last = before.get(file.location());
      if (last != null
          && last.version().equals(version)
          && (!last.state().hasEnded() || last.state() == JobStatus.State.HELD)) {
        taken.adopt(file.location(), version, requireNonNull(last.job()));
        return last.job();
      }
      // The other files of a routed schedule may belong to other feeds.
      boolean namesItsFeed = RequestJson.read(schedule.request(), "").feed() != null;
      JobRequest request =
          new Routes(context.settings())
              .apply(RequestJson.read(schedule.request(), "").withSource(file.location()))
              .inferredWith(
                  fellows.stream()
                      .filter(other -> !other.equals(file.location()) && namesItsFeed)
                      .toList());
      if (request.caution().maxChanged() != null && Routes.couldTake(request)) {
        // A worker's own routes could send it to a feed that it has not been measured against.
        throw Failure.usage(
            "--max-changed needs to know what "
                + file.name()
                + " is loaded into\nGive the schedule a --feed, --mapping or --key, or give this process a route for the file.");
      }
      fellows = List.of();
      JobRequest own =
          (deletes ? syncing(request, version) : Optional.<JobRequest>empty())
              .orElse(request.withSync(JobRequest.Sync.NO, ""));
      Hold hold = jobs.dryRuns().holdOf(own, listener).orElse(null);
      Consumer<Ticket> note = job -> taken.take(file.location(), version, job, file.name(), hold);
      return hold == null ? jobs.submit(own, note) : jobs.claim(own, note).id();
    }

    /** The request of the last file, if what the files do not mention may be deleted. */
    private Optional<JobRequest> syncing(JobRequest last, String version) {
      List<JobStatus> others =
          taken.jobsFor(version, last.source()).stream().map(jobs::require).toList();
      boolean same = files.list(schedule.source()).equals(all);
      Optional<JobRequest> syncing =
          SyncRule.ofLast(last, others, () -> new Jobs(context.database()));
      if (same && syncing.isPresent()) {
        return syncing;
      }
      LOG.warn(
          "schedule {}: nothing is deleted, because {}",
          schedule.name(),
          same ? "not every record was loaded" : "the files have changed meanwhile");
      if (!same || Verdict.of(others) == Verdict.FAILED) {
        taken.versionOfAll(""); // So that the next run reads them all again.
      }
      return Optional.empty();
    }
  }

  /** Waits for a job and any parts of it, and says whether they are done. */
  private boolean follow(String id) throws IOException, InterruptedException {
    return Verdict.of(jobs.await(List.of(id), Instant.MAX, listener)) != Verdict.FAILED;
  }

  private static String digest(List<Found> files) {
    MessageDigest digest = BlobRef.digest();
    files.forEach(
        file -> digest.update((file.location() + "\0" + file.version() + "\0").getBytes(UTF_8)));
    return HexFormat.of().formatHex(digest.digest());
  }
}
