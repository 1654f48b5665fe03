package dev.spillway.engine.job;

import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Reject;
import dev.spillway.indexer.change.Alterations;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the job of one source would do.
 *
 * @param job as it would end. No stored job has its id.
 * @param name what the user calls the source
 * @param rejects the first of them
 * @param alterations what it would do to tables and columns, in words
 * @param changes the first of them
 */
public record Forecast(
    JobStatus job,
    String name,
    Findings findings,
    List<Reject> rejects,
    List<String> alterations,
    List<TableChanges> tables,
    List<Change> changes) {
  /** So many changes are shown to a person who has not asked for more. */
  public static final Page.Wanted FIRST_CHANGES = new Page.Wanted(1, 10);

  private static final int FIRST_REJECTS = 5;

  static Forecast read(Database database, JobStatus job, String name, Alterations alterations) {
    Changes changes = new Changes(database, job.id());
    return new Forecast(
        job,
        name,
        new Jobs(database).findings(job.id()),
        new Rejects(database).first(job.id(), FIRST_REJECTS),
        alterations.since(),
        changes.byTable(),
        changes.first(false, FIRST_CHANGES));
  }

  /** All that is worth saying of it besides its counts, its changes and its error. */
  public List<String> remarks() {
    List<String> remarks = new ArrayList<>(findings.remarks(job.state() == JobStatus.State.DONE));
    rejects.forEach(reject -> remarks.add(reject.describe(name)));
    return remarks;
  }

  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json = job.toJson();
    json.putAll(
        Json.object(
            "job",
            null,
            "dry_run",
            true,
            "source",
            name,
            "alterations",
            alterations,
            "tables",
            tables.stream().map(TableChanges::toJson).toList(),
            "changes",
            changes.stream().map(Change::toJson).toList()));
    return json;
  }
}
