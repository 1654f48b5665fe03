package dev.spillway.console.page;

import dev.spillway.common.value.Undefined;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Route;
import dev.spillway.engine.job.Forecast;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a job has changed, old beside new. */
public final class ChangesPage {
  /** So many of a table's columns are named. */
  public static final int COLUMNS = 8;

  /** The page, or its start on the page of the job. */
  public record View(JobStatus job, List<TableChanges> tables, Page<Change> changes) {
    public boolean isHeld() {
      return job.state() == JobStatus.State.HELD;
    }
  }

  private static final int VALUES = 8;
  private static final int CELL = 80;

  private final Backend backend;

  ChangesPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/jobs/{id}/changes", call -> show(call, "changes", call.query().page())),
        Route.get(
            "/live/jobs/{id}/changes", call -> show(call, "changecard", Forecast.FIRST_CHANGES)));
  }

  /** The lines of one change: a name, and the old and new value or null. There is always one. */
  public static List<Map.Entry<String, List<@Nullable String>>> cells(Change change) {
    List<Map.Entry<String, List<@Nullable String>>> lines = new ArrayList<>();
    Map<String, Change.Difference> values = change.values();
    values.entrySet().stream()
        .limit(VALUES)
        .forEach(value -> lines.add(Map.entry(value.getKey(), cells(value.getValue()))));
    if (values.isEmpty() || values.size() > VALUES) {
      lines.add(
          Map.entry(
              values.isEmpty() ? "" : "and " + (values.size() - VALUES) + " more",
              Arrays.<@Nullable String>asList("", "")));
    }
    return lines;
  }

  private static List<@Nullable String> cells(Change.Difference value) {
    List<String> both = value.excerpts(CELL);
    return Arrays.<@Nullable String>asList(
        value.before() instanceof Undefined ? null : both.get(0),
        value.after() instanceof Undefined ? null : both.get(1));
  }

  private void show(Call call, String template, Page.Wanted wanted)
      throws IOException, InterruptedException {
    JobStatus job = backend.job(call.part("id"));
    backend
        .jobService()
        .dryRuns()
        .readChanges(
            job,
            changes ->
                Pages.show(
                    call, template, new View(job, changes.byTable(), changes.page(false, wanted))));
  }
}
