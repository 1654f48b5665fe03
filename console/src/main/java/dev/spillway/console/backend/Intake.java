package dev.spillway.console.backend;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Reject;
import dev.spillway.console.schedule.ScheduleBook;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the console needs of sources and mappings. A request has the keys of one on the ingest
 * topic, and is held to the allow list. What cannot be done is a {@link Failure}.
 */
public interface Intake {
  /** What messages call a mapping that comes with a request. */
  String MAPPING = "mapping";

  /** An inferred mapping. */
  record Inferred(String yaml, List<String> remarks) {}

  /**
   * The first records of a source, as {@code spillway preview} prints them.
   *
   * @param failure why a job would end here
   */
  record Preview(
      List<Map<String, @Nullable Object>> lines, List<String> remarks, @Nullable String failure) {}

  /** A mapping that jobs can name; {@code added} is null for a ready one. */
  record Named(String name, @Nullable Instant added) {
    public Map<String, @Nullable Object> toJson() {
      return Json.object("name", name, "ready", added == null, "added", added);
    }
  }

  /** A reject's XML, if it was kept, and where in it the fault is, or -1. */
  record Quoted(@Nullable String xml, int fault) {}

  /** The places that a request may name. */
  String allowed();

  List<String> repairs();

  Inferred infer(Map<String, ?> request);

  Preview preview(Map<String, ?> request, int limit);

  /** Leaves a job for the workers, and returns its id. */
  String submit(Map<String, ?> request);

  /** Checks the request of a schedule. */
  ScheduleBook.Standing standing(Map<String, ?> request) throws IOException;

  /** Gives every job that has been submitted its row. */
  void catchUp();

  /** Starts the job of a load again, in this process. */
  void retryHere(JobStatus job) throws InterruptedException;

  /** Replays a job's rejects with a request that has no source, and returns the ended replay. */
  JobStatus replay(JobStatus job, Map<String, ?> request) throws IOException, InterruptedException;

  Quoted quote(Reject reject);

  List<Named> mappings();

  String mapping(String name);

  /** Checks a mapping, and returns its name. */
  String nameOf(String yaml);

  /** Registers a mapping under the name that it has. */
  Named addMapping(String yaml);

  void removeMapping(String name);
}
