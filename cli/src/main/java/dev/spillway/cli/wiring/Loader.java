package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.indexer.job.LostOffsets;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.Locations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Runs jobs from end to end in this process, each in a place that it has claimed in the order. */
public final class Loader implements AutoCloseable {
  /** Makes the job of an attempt; a {@link Failure} of the input fails that attempt. */
  @FunctionalInterface
  public interface Planned {
    Job job(Ticket ticket, int partitions);
  }

  /**
   * A job that has no place yet.
   *
   * @param request what a retry would need; empty if the job cannot be retried
   */
  public record Ready(String location, String request, Planned planned) {}

  private final Terminal terminal;
  private final Kafka kafka;
  private final Database database;
  private final Jobs jobs;
  private final JobStates states;
  private final JobDriver driver;
  private final Set<Ticket> unfinished = ConcurrentHashMap.newKeySet();
  private final Set<RecordKind> compared = new HashSet<>();

  /** Takes the terminal for its progress and warnings. */
  public Loader(Invocation invocation, Terminal terminal, BlobStore blobs)
      throws IOException, InterruptedException {
    this.terminal = terminal;
    this.database = invocation.services().database();
    this.kafka = invocation.services().kafka();
    this.jobs = new Jobs(database);
    this.states = new JobStates(database);
    this.driver = new JobDriver(invocation, terminal, blobs);
  }

  /** Takes places in the order of jobs, and returns when all have ended. Several must be small. */
  public List<JobStatus> load(List<Ready> ready) throws InterruptedException {
    List<String> sources = ready.stream().map(job -> Locations.shown(job.location())).toList();
    List<Ticket> tickets =
        claim(sources.stream().map(source -> JobRequest.plain(source, "")).toList());
    try (LoadLease lease = new LoadLease(database, tickets)) {
      lease.take();
      lease.queue(sources, ready.stream().map(Ready::request).toList());
      states.cancelAbandoned(
          IntStream.range(0, ready.size())
              .filter(i -> !ready.get(i).request().isEmpty())
              .mapToObj(sources::get)
              .toList());
      return run(tickets, lease, ready.stream().map(Ready::planned).toList());
    }
  }

  /** Runs attempts whose rows are there, from their marks, and returns when they have ended. */
  public List<JobStatus> run(List<Ticket> tickets, LoadLease lease, List<Planned> planned)
      throws InterruptedException {
    unfinished.addAll(tickets);
    List<Job> sound = new ArrayList<>();
    for (int i = 0; i < tickets.size(); i++) {
      try {
        sound.add(planned.get(i).job(tickets.get(i), kafka.topic(Topic.ROWS).partitions()));
      } catch (Failure e) {
        states.fail(new JobFailed(JobRef.unplanned(tickets.get(i), ""), e.getMessage(), true));
      }
    }
    for (Job job : sound) {
      if (job.started().inferred()) {
        job.started().kinds().stream()
            .filter(compared::add)
            .forEach(kind -> warnIfUnlike(kind, job.ref().source()));
      }
    }
    Map<String, JobStatus> ended = new HashMap<>();
    boolean together =
        sound.size() > 1 && sound.stream().noneMatch(job -> job.ref().rules().ordered());
    for (Job job : together ? driver.driveTogether(sound) : sound) {
      if (job.ref().rules().ordered()) {
        awaitTurn(job);
      }
      ended.put(job.ref().id(), driver.drive(job, lease));
    }
    tickets.forEach(unfinished::remove);
    return tickets.stream()
        .map(ticket -> ended.computeIfAbsent(ticket.id(), jobs::require))
        .toList();
  }

  /** A job that is stopped in the middle keeps its marks. */
  @Override
  public void close() {
    List<Ticket> stopped =
        unfinished.stream().sorted(Comparator.comparingLong(Ticket::offset)).toList();
    driver.close();
    try {
      stopped = stopped.stream().filter(states::cancel).toList();
    } catch (RuntimeException away) {
      // They then show as abandoned, and can go on all the same.
    }
    if (stopped.size() == 1) {
      terminal.tell(
          "Stopped before the end; what is stored stays. To go on from there:\n  "
              + Terminal.command("jobs retry " + stopped.get(0).id()));
    } else if (!stopped.isEmpty()) {
      terminal.tell(
          "Stopped before the end; what is stored stays. The same command again loads the rest too.");
    }
  }

  private List<Ticket> claim(List<JobRequest> requests) {
    LostOffsets lost = new LostOffsets(kafka, database);
    long firstUnused = lost.firstUnused();
    List<Ticket> tickets = new IngestTopic(kafka).claim(requests);
    if (tickets.get(0).offset() >= firstUnused) {
      return tickets;
    }
    lost.fill();
    return new IngestTopic(kafka).claim(requests);
  }

  private void awaitTurn(Job job) throws InterruptedException {

    try (Registrar registrar = new Registrar(kafka, database, Requests::sourceOf)) {
      registrar.catchUp();
    }
    List<String> collections = job.started().kinds().stream().map(RecordKind::collection).toList();
    String told = "";
    while (true) {
      Optional<String> earlier =
          new JobTurns(database).aheadOfLoad(job.ref().id(), collections, database.hasIndexer());
      if (earlier.isEmpty()) {
        return;
      } else if (!earlier.get().equals(told)) {
        told = earlier.get();
        terminal.warn("The mapping is ordered, so this waits for job " + told + ".");
      }
      Thread.sleep(200);
    }
  }

  /** Two unrelated feeds can both call their records "item". */
  private void warnIfUnlike(RecordKind kind, String source) {
    new Categories(database)
        .find(kind.category())
        .ifPresent(
            category -> {
              long shared =
                  kind.attributes().stream()
                      .filter(attribute -> category.region("", attribute.name()).isPresent())
                      .count();
              if (2 * shared < Math.min(kind.attributes().size(), category.regions().size())) {
                terminal.warn(
                    "%s: warning: the category %s exists, and has only %d of these records' %s%nIf they are something else, load them with --category."
                        .formatted(
                            source,
                            kind.category(),
                            shared,
                            Phrases.count(kind.attributes().size(), "attribute")));
              }
            });
  }
}
