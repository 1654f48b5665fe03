package dev.spillway.engine.watch;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.monitor.Loop;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.job.Verdict;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.LocalFiles;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Loads the files that arrive in a folder, and then moves each to {@code done} or {@code failed}. A
 * crash in between has the file loaded again, which changes nothing.
 */
public final class FolderWatcher implements AutoCloseable {
  /** Says how a job went, for the file beside one that did not load whole. */
  @FunctionalInterface
  public interface Reports {
    String of(JobStatus job, String name, Duration took) throws IOException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(FolderWatcher.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(500);
  private static final int AT_ONCE = 200;
  private static final String REPORT = ".report.txt";

  /** What became of the jobs of one file. */
  private static final class Outcome {
    final List<JobStatus> jobs = new ArrayList<>();
    final StringBuilder report = new StringBuilder();
    boolean refused;
  }

  private final EngineContext context;
  private final Path folder;
  private final SettledFiles arrivals;
  private final JobService jobs;
  private final Supplier<JobRequest> request;
  private final Reports reports;
  private final FileChannel lock;
  private final Loop loop;

  /** The files that stay where they are, and are not taken again unless they change. */
  private final Set<Found> left = new HashSet<>();

  private boolean owner;
  private String complaint = "";

  /**
   * Starts to watch. The request has all but the source, and is asked for anew each time, as its
   * mapping may change.
   */
  public FolderWatcher(
      EngineContext context, Path folder, Supplier<JobRequest> request, Reports reports)
      throws IOException {
    this.context = context;
    this.folder = folder.toRealPath();
    this.arrivals = new SettledFiles(this.folder, context.settling());
    this.jobs = new JobService(context, Sources.Trust.OWN);
    this.request = request;
    this.reports = reports;
    this.lock =
        FileChannel.open(
            folder.resolve(".spillway-watch"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    this.loop = new Loop("watch", BETWEEN_LOOKS, this::step).start();
  }

  public void checkHealth() {
    loop.checkHealth();
  }

  @Override
  public void close() throws IOException {

    loop.close();
    lock.close();
  }

  private void step() throws InterruptedException {
    try {
      if (ownsFolder()) {
        List<Found> complete = arrivals.complete();
        left.retainAll(new HashSet<>(complete));
        take(complete.stream().filter(file -> !left.contains(file)).limit(AT_ONCE).toList());
      }
      complaint = "";
    } catch (IOException | RuntimeException e) {
      if (!context.resources().isClosing() && !complaint.equals(SqlErrors.message(e))) {
        complaint = SqlErrors.message(e);
        LOG.warn("the files in {} wait: {}", folder, complaint);
      }
    }
  }

  /** Of several processes that watch one folder, one does at a time. */
  private boolean ownsFolder() throws IOException {
    try {
      if (!owner && lock.tryLock() != null) {
        owner = true;
        LOG.info("watching {}", folder);
      }
    } catch (OverlappingFileLockException inThisProcess) {
      return false;
    }
    return owner;
  }

  private void take(List<Found> complete) throws IOException, InterruptedException {
    if (complete.isEmpty()) {
      return;
    }
    JobRequest now = request.get();
    List<Found> files = notHeld(notSubmitted(complete));
    if (!files.isEmpty()) {
      load(files, now);
    }
  }

  private void load(List<Found> files, JobRequest now) throws IOException, InterruptedException {
    NavigableMap<String, Outcome> outcomes = new TreeMap<>();
    files.forEach(file -> outcomes.put(file.name(), new Outcome()));
    JobListener listener =
        new JobListener() {
          @Override
          public void ended(JobStatus job, String name, Duration took) throws IOException {
            Outcome outcome = requireNonNull(outcomes.get(name.replaceFirst("(?s)!/.*", "")));
            outcome.jobs.add(job);
            outcome.report.append(reports.of(job, name, took));
          }

          @Override
          public void warning(String text) {
            LOG.warn("{}", text);
          }

          @Override
          public void doubt(JobRef job, String warning) {
            LOG.warn("{}: {}", job.source(), warning);
          }
        };
    try {
      jobs.loadFiles(files, now, listener);
    } catch (Failure misfit) {
      if (misfit.blame() != Failure.Blame.USAGE) {
        throw misfit;
      } else if (files.size() > 1) {
        // One of them does not go with the options, and must not hold up the others.
        for (Found file : files) {
          load(List.of(file), now);
        }
        return;
      }
      Outcome only = outcomes.firstEntry().getValue();
      only.refused = true;
      only.report.append(misfit.getMessage()).append('\n');
    }
    for (Found file : files) {
      Outcome outcome = requireNonNull(outcomes.get(file.name()));
      if (outcome.jobs.stream().anyMatch(job -> job.state() == JobStatus.State.HELD)) {
        LOG.warn(
            "{} is held, and stays where it is\n{}",
            file.name(),
            outcome.report.toString().strip());
      } else if (!context.resources().isClosing()) {
        putAway(file, outcome);
      }
    }
  }

  /** A file that someone has submitted by its path is theirs, with their mapping. */
  private List<Found> notSubmitted(List<Found> files) throws IOException {
    Map<String, Instant> submitted =
        jobs.catchUp().lastSubmitted(files.stream().map(Found::location).toList());
    for (Found file : files) {
      Instant when = submitted.get(file.location());
      if (when != null && when.isAfter(LocalFiles.arrival(Path.of(file.location())))) {
        left.add(file);
      }
    }
    return files.stream().filter(file -> !left.contains(file)).toList();
  }

  /**
   * A file whose job was held waits for that job, and is put away when that has been loaded or
   * cancelled.
   */
  private List<Found> notHeld(List<Found> files) throws IOException {
    List<Found> others = new ArrayList<>();
    for (Found file : files) {
      List<JobStatus> held =
          new Jobs(context.database())
              .ifAnyWasHeld(
                  file.location(),
                  file.location() + Locations.MEMBER,
                  LocalFiles.arrival(Path.of(file.location())));
      if (held.isEmpty()) {
        others.add(file);
      } else if (held.stream()
          .allMatch(job -> job.state().hasEnded() && job.state() != JobStatus.State.HELD)) {
        Outcome outcome = new Outcome();
        for (JobStatus job : held) {
          outcome.jobs.add(job);
          outcome.report.append(reports.of(job, job.source(), job.took()));
        }
        long parts = context.stores().sources(Sources.Trust.OWN).jobsOf(file, warning -> {}).size();
        if (held.size() < parts) {
          outcome.refused = true;
          outcome.report.append(
              "The watcher was stopped before it had tried all that is in this archive. Drop it again.\n");
        }
        putAway(file, outcome);
      }
    }
    return others;
  }

  private void putAway(Found file, Outcome outcome) {
    Path path = Path.of(file.location());
    Verdict verdict = outcome.refused ? Verdict.FAILED : Verdict.of(outcome.jobs);
    try {
      if (!LocalFiles.version(path).equals(Optional.of(file.version()))) {
        left.add(file);
        LOG.warn(
            "{} has changed or cannot be found, and stays; it is taken again when it changes",
            path);
        return;
      }
      Path target =
          freePlace(
              Files.createDirectories(
                  folder.resolve(verdict == Verdict.FAILED ? "failed" : "done")),
              file.name());
      if (verdict != Verdict.LOADED) {
        Files.writeString(Path.of(target + REPORT), outcome.report, StandardOpenOption.CREATE_NEW);
      }
      Files.move(path, target);
      LOG.atLevel(verdict == Verdict.LOADED ? Level.INFO : Level.WARN)
          .log(
              "{} is now {}{}",
              file.name(),
              target,
              verdict == Verdict.LOADED ? "" : ", beside a report");
    } catch (IOException e) {
      left.add(file);
      LOG.error("{} has had its job, and cannot be moved: {}", path, Failure.reason(e));
    }
  }

  /** The name itself or, if that or its report is taken, "feed-2.xml" for "feed.xml". */
  private static Path freePlace(Path into, String name) {
    Path place = into.resolve(name);
    for (int number = 2;
        Files.exists(place, LinkOption.NOFOLLOW_LINKS)
            || Files.exists(Path.of(place + REPORT), LinkOption.NOFOLLOW_LINKS);
        number++) {
      place = into.resolve(name.replaceFirst("(?=\\.)|$", "-" + number));
    }
    return place;
  }
}
