package dev.spillway.engine;

import dev.spillway.common.message.Findings;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.json.Json;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How the job of one source has ended. */
public final class LoadResult {
  private final JobStatus job;
  private final String source;
  private final List<String> warnings;
  private final Map<String, Long> tables;

  LoadResult(JobStatus job, String source, Database database) {
    Findings findings = new Jobs(database).findings(job.id());
    this.job = job;
    this.source = source;
    this.warnings = List.copyOf(findings.remarks(job.state() == JobStatus.State.DONE));
    this.tables = Collections.unmodifiableMap(new Categories(database).tablesOf(findings));
  }

  /** The job's id, which {@code spillway rejects} and {@code spillway jobs} take. */
  public String id() {
    return job.id();
  }

  public String source() {
    return source;
  }

  /** Whether the source was read to its end. Some records may still have been rejected. */
  public boolean isDone() {
    return job.state() == JobStatus.State.DONE;
  }

  /**
   * Whether it would have changed more than {@link LoadRequest#maxChanged} allows, and so has
   * stored nothing.
   */
  public boolean isHeld() {
    return job.state() == JobStatus.State.HELD;
  }

  /** The id of the job that has undone it, as {@link LoadRequest#undoOnFailure} asks. */
  public Optional<String> undoneBy() {
    return Optional.ofNullable(job.undoneBy());
  }

  /** Why the job failed or is held. What it had stored by then stays, unless it is undone. */
  public Optional<String> error() {
    return Optional.ofNullable(job.error());
  }

  public long records() {
    return job.records();
  }

  public long created() {
    return job.counts().get(Counts.Outcome.CREATED);
  }

  public long updated() {
    return job.counts().get(Counts.Outcome.UPDATED);
  }

  public long unchanged() {
    return job.counts().get(Counts.Outcome.UNCHANGED);
  }

  /** The records for which later jobs or edits had left nothing to do. */
  public long superseded() {
    return job.counts().get(Counts.Outcome.SUPERSEDED);
  }

  /** The nodes that records, or a sync, have deleted. */
  public long deleted() {
    return job.counts().get(Counts.Outcome.DELETED);
  }

  public long rejected() {
    return job.rejected();
  }

  /** Doubts, repairs, and what was not loaded, as the command prints them. */
  public List<String> warnings() {
    return warnings;
  }

  /** How many records went to each table, by its name as SQL. */
  public Map<String, Long> tables() {
    return tables;
  }

  @Override
  public String toString() {
    return source + ": " + Json.write(job.toJson());
  }
}
