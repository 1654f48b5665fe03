package dev.spillway.cli.wiring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.LocalFiles;
import java.io.ByteArrayOutputStream;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Loads the files that arrive in a folder, and then moves each to {@code done} or {@code failed}. A
 * crash in between has the file loaded again, which changes nothing.
 */
public final class Watch implements AutoCloseable {
  /** How the files are loaded. The mapping is asked for anew each time. */
  public interface Loading {
    Optional<Mapping> mapping() throws IOException, InterruptedException;

    /** All but the source. */
    JobRequest request(Optional<Mapping> mapping);
  }

  private static final Logger LOG = LoggerFactory.getLogger(Watch.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(500);
  private static final int AT_ONCE = 200;
  private static final String REPORT = ".report.txt";

  /** What became of the jobs of one file. */
  private static final class Outcome {
    final List<JobStatus> jobs = new ArrayList<>();
    final ByteArrayOutputStream report = new ByteArrayOutputStream();
    boolean refused;
  }

  private final Invocation invocation;
  private final Path folder;
  private final Arrivals arrivals;
  private final LocalLoads loads;
  private final Loading loading;
  private final FileChannel lock;
  private final Loop loop;

  /** The files that stay where they are, and are not taken again unless they change. */
  private final Set<Found> left = new HashSet<>();

  private volatile boolean closed;
  private boolean owner;
  private String complaint = "";

  Watch(Invocation invocation, Path folder, Duration settling, LocalLoads loads, Loading loading)
      throws IOException {
    this.invocation = invocation;
    this.folder = folder.toRealPath();
    this.arrivals = new Arrivals(this.folder, settling);
    this.loads = loads;
    this.loading = loading;
    this.lock =
        FileChannel.open(
            folder.resolve(".spillway-watch"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    this.loop = new Loop("watch", BETWEEN_LOOKS, this::step).start();
  }

  void checkHealth() {
    loop.checkHealth();
  }

  @Override
  public void close() throws IOException {
    closed = true;
    loop.stop();
    loads.close();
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
      if (!closed && !complaint.equals(SqlErrors.message(e))) {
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
    Optional<Mapping> mapping = loading.mapping();
    Database database = invocation.services().database();
    load(notSubmitted(complete, database), mapping, database);
  }

  private void load(List<Found> files, Optional<Mapping> mapping, Database database)
      throws IOException, InterruptedException {
    NavigableMap<String, Outcome> outcomes = new TreeMap<>();
    files.forEach(file -> outcomes.put(file.name(), new Outcome()));
    LocalLoads.Listener listener =
        (job, name, took) -> {
          Outcome outcome = requireNonNull(outcomes.get(name.replaceFirst("(?s)!/.*", "")));
          outcome.jobs.add(job);
          new JobReport(new Terminal(outcome.report, outcome.report, false), database)
              .print(job, name, took, false);
        };
    try {
      loads.load(files, mapping, loading.request(mapping), listener);
    } catch (Failure misfit) {
      if (misfit.blame() != Failure.Blame.USAGE) {
        throw misfit;
      } else if (files.size() > 1) {
        // One of them does not go with the options, and must not hold up the others.
        for (Found file : files) {
          load(List.of(file), mapping, database);
        }
        return;
      }
      Outcome only = outcomes.firstEntry().getValue();
      only.refused = true;
      only.report.writeBytes((misfit.getMessage() + "\n").getBytes(UTF_8));
    }
    for (Found file : files) {
      if (!closed) {
        putAway(file, requireNonNull(outcomes.get(file.name())));
      }
    }
  }

  /** A file that someone has submitted by its path is theirs, with their mapping. */
  private List<Found> notSubmitted(List<Found> files, Database database)
      throws IOException, InterruptedException {
    try (Registrar registrar =
        new Registrar(invocation.services().kafka(), database, Requests::sourceOf)) {
      registrar.catchUp();
    }
    Map<String, Instant> submitted =
        new Jobs(database).lastSubmitted(files.stream().map(Found::location).toList());
    for (Found file : files) {
      Instant when = submitted.get(file.location());
      if (when != null && when.isAfter(LocalFiles.arrival(Path.of(file.location())))) {
        left.add(file);
      }
    }
    return files.stream().filter(file -> !left.contains(file)).toList();
  }

  private void putAway(Found file, Outcome outcome) {
    Path path = Path.of(file.location());
    int status = outcome.refused ? ExitStatus.FAILED : ExitStatus.of(outcome.jobs);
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
                  folder.resolve(status == ExitStatus.FAILED ? "failed" : "done")),
              file.name());
      if (status != ExitStatus.OK) {
        Files.write(
            Path.of(target + REPORT), outcome.report.toByteArray(), StandardOpenOption.CREATE_NEW);
      }
      Files.move(path, target);
      LOG.atLevel(status == ExitStatus.OK ? Level.INFO : Level.WARN)
          .log(
              "{} is now {}{}",
              file.name(),
              target,
              status == ExitStatus.OK ? "" : ", beside a report");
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
