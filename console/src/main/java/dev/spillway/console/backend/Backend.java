package dev.spillway.console.backend;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Mappings;
import dev.spillway.engine.job.Forecast;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.job.Replays;
import dev.spillway.engine.schedule.ScheduleBook;
import dev.spillway.engine.schedule.ScheduleTimer;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.indexer.upkeep.LooseBlobs;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Everything behind the pages and the API.
 *
 * @param database connections of the console's own, so that its users cannot starve the writers
 */
public record Backend(
    EngineContext engine,
    Database database,
    BlobStore blobs,
    JobService jobService,
    Trials trials,
    ScheduleTimer timer,
    ThroughputMonitor throughput,
    Host host) {
  private static final List<String> KEYS_OF_A_REPLAY =
      List.of("mapping", "mapping_yaml", "encoding", "repair", "max_rejects");

  /** Reads a request, which has the keys of one on the ingest topic. */
  public static JobRequest request(Map<String, ?> given) {
    return RequestJson.read(Json.write(given), "");
  }

  public Mappings mappings() {
    return engine.mappings();
  }

  public ScheduleBook scheduleBook() {
    return new ScheduleBook(engine);
  }

  public Jobs jobs() {
    return new Jobs(database);
  }

  public Nodes nodes() {
    return new Nodes(database);
  }

  public Schedules schedules() {
    return new Schedules(database);
  }

  /** Finds a job, also one that has only just been submitted. */
  public JobStatus job(String id) {
    return jobService.require(id);
  }

  /** All that is worth saying of a job besides its counts and its error. */
  public List<String> remarks(JobStatus job) {
    // Many paths find nothing in a few rejects.
    List<String> remarks =
        new ArrayList<>(
            jobs()
                .findings(job.id())
                .remarks(job.state() == JobStatus.State.DONE && job.replayOf() == null));
    jobs().troubleInParts(job.id()).ifPresent(trouble -> remarks.add("warning: " + trouble));
    return remarks;
  }

  /** Leaves a job for the workers. */
  public JobStatus submit(Map<String, ?> given) {
    return jobService.submit(request(given));
  }

  /** Returns what the jobs of a request would do. */
  public List<Forecast> dryRun(Map<String, ?> given) throws IOException, InterruptedException {
    JobRequest request = request(given);
    jobService.check(request);
    return jobService.dryRuns().forecasts(List.of(request.source()), request);
  }

  /** Takes the key force, and returns the undo at once. */
  public JobStatus undo(JobStatus job, Map<String, ?> given) {
    Parameters parameters = new Parameters(given);
    boolean force = parameters.flag("force");
    parameters.checkNoneLeft();
    return jobService.undoing().start(job, force);
  }

  /** Replays a job's rejects with a request that has no source, and returns the ended replay. */
  public JobStatus replay(JobStatus job, Map<String, ?> given)
      throws IOException, InterruptedException {
    for (String key : given.keySet()) {
      if (!KEYS_OF_A_REPLAY.contains(key)) {
        throw Failure.usage(
            "a replay has no key "
                + Phrases.quote(key)
                + "\n"
                + Suggestion.offer(key, KEYS_OF_A_REPLAY));
      }
    }
    Map<String, Object> whole = new HashMap<>(given);
    whole.put("source", job.source());
    Replays.Result result = jobService.replay(job.id(), request(whole), JobListener.NONE);
    if (result.job() == null) {
      throw Failure.conflict(result.remarks().get(0));
    }
    return result.job();
  }

  public Schedule schedule(String name) {
    return schedules()
        .find(name)
        .orElseThrow(() -> Failure.absent("there is no schedule " + Phrases.quote(name)));
  }

  /** Takes the keys of a request, and name, cron, zone, keep_going and replace. */
  public Schedule addSchedule(Map<String, ?> given) throws IOException {
    Parameters parameters = new Parameters(given);
    ScheduleBook.Timing timing =
        ScheduleBook.Timing.of(
            parameters.text("name").orElse(""),
            parameters.text("cron").orElse(""),
            parameters.text("zone").orElse("UTC"));
    boolean keepGoing = parameters.flag("keep_going");
    boolean replace = parameters.flag("replace");
    JobRequest request = request(parameters.rest());
    jobService.check(request);
    return scheduleBook().add(timing, request, keepGoing, replace);
  }

  /** Stores a file, and returns its location. */
  public String upload(InputStream content, String name) throws IOException {
    return blobs.put(content).toUrl(name);
  }

  /**
   * Makes a change that refers to uploads, which {@code blobs clean} then cannot take meanwhile.
   */
  public <T> T withUploads(Function<Function<String, Upload>, T> change) throws IOException {
    return new LooseBlobs(database).guard(() -> change.apply(this::claim));
  }

  /** Storing it again checks it, and makes it new to a sweep that has begun. */
  private Upload claim(String location) {
    try (InputStream content = blobs.open(BlobRef.ofUrl(location))) {
      String name = BlobRef.nameIn(location);
      return new Upload(blobs.put(content), name.isEmpty() ? null : name, null);
    } catch (NoSuchFileException e) {
      throw Failure.input("the upload is no longer there\nSend the file again.");
    } catch (IOException e) {
      throw Failure.outside("cannot store the upload", e);
    }
  }
}
