package dev.spillway.console.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.indexer.schedule.TakenFiles;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Collections;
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
public final class Run {
  /** Waits. To leave the run for another process, it throws. */
  @FunctionalInterface
  public interface Pause {
    void lasting(Duration time) throws InterruptedException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Run.class);
  private static final Duration SHORTEST_PAUSE = Duration.ofMillis(10);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

  private final Database database;
  private final Feeds feeds;
  private final Duration settling;
  private final Pause pause;
  private final Consumer<JobStatus> listener;

  /** Prepares a run, whose listener hears of each job that ends. */
  public Run(
      Database database,
      Feeds feeds,
      Duration settling,
      Pause pause,
      Consumer<JobStatus> listener) {
    this.database = database;
    this.feeds = feeds;
    this.settling = settling;
    this.pause = pause;
    this.listener = listener;
  }

  /**
   * Waits for any other run of the schedule, runs it, and returns nothing if it has been removed.
   */
  public Optional<RunResult> of(String name) throws InterruptedException {
    Schedules schedules = new Schedules(database);
    try (TakenFiles taken = new TakenFiles(database, name)) {
      while (!taken.begin()) {
        pause.lasting(LONGEST_PAUSE);
      }
      try {
        new Intake(schedules.require(name), taken).takeAll();
        return schedules.end(taken.run(), null);
      } catch (Failure e) {
        return schedules.end(taken.run(), e.getMessage());
      }
    }
  }

  /** Takes the files of one schedule. */
  private final class Intake {
    private final Schedule schedule;
    private final TakenFiles taken;
    private final Map<String, TakenFiles.Taken> before;
    private final List<Feeds.File> all;

    Intake(Schedule schedule, TakenFiles taken) {
      this.schedule = schedule;
      this.taken = taken;
      this.before = taken.all();
      this.all = feeds.list(schedule.source());
    }

    void takeAll() throws InterruptedException {
      if (all.isEmpty()) {
        return;
      }
      Optional<String> common =
          schedule.sync() ? Optional.of(taken.versionOfAll(digest(all))) : Optional.empty();
      List<Feeds.File> due =
          all.stream().filter(file -> isDue(file, common.orElse(file.version()))).toList();
      List<Feeds.File> ready = settled(due);
      if (ready.size() < due.size()) {
        LOG.info(
            "schedule {}: {} is still being written, and waits for the next run",
            schedule.name(),
            due.get(ready.size()).name());
        ready = schedule.sync() ? List.of() : ready;
      }
      for (Feeds.File file : ready) {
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
    private boolean isDue(Feeds.File file, String version) {
      TakenFiles.Taken last = before.get(file.location());
      return last == null
          || !last.version().equals(version)
          || !last.state().hasEnded()
          || (last.state() != JobStatus.State.DONE && !schedule.keepGoing());
    }

    /** The files before the first that is still being written. */
    private List<Feeds.File> settled(List<Feeds.File> due) throws InterruptedException {
      if (due.stream().noneMatch(Feeds.File::mayGrow)) {
        return due;
      }
      pause.lasting(settling);
      Set<Feeds.File> still = new HashSet<>(feeds.list(schedule.source()));
      still.removeAll(feeds.beingWritten(due));
      return due.stream().takeWhile(still::contains).toList();
    }

    /** Says whether all of it has been loaded. */
    private boolean takeFile(Feeds.File file, String version, boolean last)
        throws InterruptedException {
      List<Feeds.File> parts = feeds.partsOf(file);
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

    private String jobFor(Feeds.File file, String version, boolean deletes) {
      TakenFiles.Taken last = before.get(file.location());
      if (last != null && last.version().equals(version) && !last.state().hasEnded()) {
        taken.adopt(file.location(), version, requireNonNull(last.job()));
        return last.job();
      }
      Ticket job =
          feeds.claim(schedule, file, deletes ? syncSince(file, version) : Optional.empty());
      taken.take(file.location(), version, job, file.name());
      feeds.start(job);
      return job.id();
    }

    /** The first job for these files, if what they do not mention may be deleted. */
    private Optional<String> syncSince(Feeds.File last, String version) {
      TakenFiles.Generation others = taken.generation(version, last.location());
      boolean same = feeds.list(schedule.source()).equals(all);
      if (same && others.flawless()) {
        return Optional.of(others.first());
      }
      LOG.warn(
          "schedule {}: nothing is deleted, because {}",
          schedule.name(),
          same ? "not every record was loaded" : "the files have changed meanwhile");
      if (!same || !others.done()) {
        taken.versionOfAll(""); // So that the next run reads them all again.
      }
      return Optional.empty();
    }
  }

  /** Waits for a job and any parts of it, and says whether they are done. */
  private boolean follow(String id) throws InterruptedException {
    Jobs all = new Jobs(database);
    Duration next = SHORTEST_PAUSE;
    while (!all.unfinished(List.of(id)).isEmpty()) {
      pause.lasting(next);
      next = Collections.min(List.of(next.plus(SHORTEST_PAUSE), LONGEST_PAUSE));
    }
    JobStatus job = all.require(id);

    listener.accept(job);
    boolean done = job.state() == JobStatus.State.DONE;

    for (String part : all.parts(id)) {
      done &= follow(part);
    }
    return done;
  }

  private static String digest(List<Feeds.File> files) {
    MessageDigest digest = BlobRef.digest();
    files.forEach(
        file -> digest.update((file.location() + "\0" + file.version() + "\0").getBytes(UTF_8)));
    return HexFormat.of().formatHex(digest.digest());
  }
}
