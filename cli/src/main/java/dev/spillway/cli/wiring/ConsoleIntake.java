package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.message.Reject;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.console.backend.Intake;
import dev.spillway.console.schedule.ScheduleBook;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.job.RejectText;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.xml.option.Repair;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads sources and mappings for the console, with the code of the commands and under the allow
 * list.
 */
final class ConsoleIntake implements Intake, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConsoleIntake.class);

  private final Invocation invocation;
  private final Stores stores;
  private final Sources sources;
  private final Kafka kafka;
  private final Jobs jobs;
  private final Registrar registrar;
  private final ControlTopic control;
  private final SourceTrials trials;

  ConsoleIntake(Invocation invocation, Stores stores, Sources sources)
      throws IOException, InterruptedException {
    this.invocation = invocation;
    this.stores = stores;
    this.sources = sources;
    this.kafka = invocation.services().kafka();
    this.jobs = new Jobs(invocation.services().database());
    this.registrar = new Registrar(kafka, invocation.services().database(), Requests::sourceOf);
    this.control = new ControlTopic(kafka);
    this.trials =
        new SourceTrials(
            stores, sources, invocation.settings().threads(KnownSettings.WORKER_THREADS));
  }

  @Override
  public String allowed() {
    return new AllowList(invocation.settings()).toString();
  }

  @Override
  public List<String> repairs() {
    return Arrays.stream(Repair.values()).map(Repair::label).toList();
  }

  @Override
  public Inferred infer(Map<String, ?> request) {
    return trials.infer(read(request));
  }

  @Override
  public Preview preview(Map<String, ?> given, int limit) {
    JobRequest request = read(given);
    return trials.preview(
        request,
        mapping(request)
            .orElseGet(() -> MappingReader.parse(MAPPING, trials.infer(request).yaml())),
        limit);
  }

  @Override
  public String submit(Map<String, ?> given) {
    JobRequest request = read(given);
    sources.checkAllowed(request.source());
    mapping(request).ifPresent(Registry::portable);
    return new IngestTopic(kafka).submit(request).id();
  }

  @Override
  public ScheduleBook.Standing standing(Map<String, ?> given) throws IOException {
    JobRequest request = read(given);
    sources.checkAllowed(request.source());
    mapping(request).ifPresent(Registry::portable);
    return ScheduleFeeds.standing(
        request.withSource(ScheduleFeeds.lasting(request.source(), invocation.home())));
  }

  @Override
  public void catchUp() {
    registrar.catchUp();
  }

  @Override
  public void retryHere(JobStatus job) throws InterruptedException {
    FutureTask<JobStatus> retry =
        new FutureTask<>(
            () -> {
              try {
                return new LocalPlans(invocation, Terminal.silent(), stores).retry(job, sources);
              } catch (Failure e) {
                LOG.warn("job {} is not retried: {}", job.id(), e.getMessage());
                throw e;
              }
            });
    SplitWorker.threads("retry").newThread(retry).start();
    // Until it has begun, what goes wrong is for whoever has asked.
    while (!retry.isDone() && jobs.require(job.id()).canBeRetried()) {
      Thread.sleep(50);
    }
    try {
      if (retry.isDone()) {
        retry.get();
      }
    } catch (ExecutionException e) {
      throw Failure.of("the retry failed", e);
    }
  }

  @Override
  public JobStatus replay(JobStatus job, Map<String, ?> given)
      throws IOException, InterruptedException {
    List<String> keys = List.of("mapping", "mapping_yaml", "encoding", "repair", "max_rejects");
    for (String key : given.keySet()) {
      if (!keys.contains(key)) {
        throw Failure.usage(
            "a replay has no key " + Phrases.quote(key) + "\n" + Suggestion.offer(key, keys));
      }
    }
    Map<String, Object> whole = new HashMap<>(given);
    whole.put("source", job.source());
    JobRequest request = read(whole);
    Replays.Result result =
        new Replays(invocation, Terminal.silent(), stores, Sources.Trust.ALLOWED)
            .run(
                job.id(),
                mapping(request),
                request.encoding(),
                request.repairs(),
                request.maxRejects());
    if (result.job() == null) {
      throw Failure.conflict(result.remarks().get(0));
    }
    return result.job();
  }

  @Override
  public Quoted quote(Reject reject) {
    RejectText text = RejectText.of(reject);
    return new Quoted(text.xml(), text.fault());
  }

  @Override
  public List<Named> mappings() {
    return registry().names().entrySet().stream()
        .map(named -> new Named(named.getKey(), named.getValue().orElse(null)))
        .toList();
  }

  @Override
  public String mapping(String name) {
    return registry().require(name).yaml();
  }

  @Override
  public String nameOf(String yaml) {
    return MappingReader.parse(MAPPING, yaml).name();
  }

  @Override
  public Named addMapping(String yaml) {
    Mapping mapping = MappingReader.parse(MAPPING, yaml);
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    registry().add(mapping, now);
    return new Named(mapping.name(), now);
  }

  @Override
  public void removeMapping(String name) {
    registry().remove(name);
  }

  @Override
  public void close() {
    trials.close();
    registrar.close();
    control.close();
  }

  private Registry registry() {
    return new Registry(control.catchUp());
  }

  private Optional<Mapping> mapping(JobRequest request) {
    return (request.mappingName().isEmpty()
            ? Optional.ofNullable(request.mapping())
            : Optional.of(registry().require(request.mappingName())))
        .map(text -> MappingReader.parse(MAPPING, text));
  }

  private static JobRequest read(Map<String, ?> request) {
    return RequestJson.read(Json.write(request), "");
  }
}
