package dev.spillway.console.backend;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.topic.Kafka;
import dev.spillway.console.schedule.ScheduleBook;
import dev.spillway.console.schedule.Timetable;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.indexer.upkeep.JobActions;
import dev.spillway.indexer.upkeep.LooseBlobs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Everything behind the pages and the API. */
public record Backend(
    Database database,
    BlobStore blobs,
    Kafka kafka,
    Intake intake,
    Timetable timetable,
    ThroughputMonitor pulse,
    Host host) {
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
    return jobs()
        .find(id)
        .orElseGet(
            () -> {
              intake.catchUp();
              return jobs().require(id);
            });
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

  public void cancel(JobStatus job) {
    new JobActions(kafka, database).cancel(job);
  }

  public void retry(JobStatus job) throws InterruptedException {
    if (!new JobActions(kafka, database).retryByWorkers(job)) {
      intake.retryHere(job);
    }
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
    return new ScheduleBook(schedules())
        .add(timing, intake.standing(parameters.rest()), keepGoing, replace);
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
