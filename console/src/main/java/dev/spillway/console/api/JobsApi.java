package dev.spillway.console.api;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.engine.job.RejectText;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jobs, their changes and their rejects. */
final class JobsApi {
  private final Backend backend;

  JobsApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/jobs", this::list),
        Route.post("/jobs", this::submit),
        Route.get("/jobs/{id}", call -> show(call, job(call))),
        Route.post(
            "/jobs/{id}/cancel",
            call -> {
              backend.jobService().cancel(job(call));
              show(call, job(call));
            }),
        Route.post(
            "/jobs/{id}/retry",
            call -> {
              backend.jobService().startRetry(job(call));
              show(call.status(202), job(call));
            }),
        Route.post(
            "/jobs/{id}/release",
            call -> {
              backend.jobService().startRetry(backend.jobService().requireHeld(call.part("id")));
              show(call.status(202), job(call));
            }),
        Route.post("/jobs/{id}/undo", this::undo),
        Route.get("/jobs/{id}/changes", this::changes),
        Route.get("/jobs/{id}/changes/tables", this::changesByTable),
        Route.get("/jobs/{id}/rejects", this::rejects),
        Route.post(
            "/jobs/{id}/replay", call -> show(call, backend.replay(job(call), call.object()))));
  }

  private void list(Call call) {
    backend.jobService().catchUp();
    call.list(
        backend
            .jobs()
            .page(call.query().states(), call.query().text("part_of"), call.query().page()),
        JobsApi::toJson);
  }

  /**
   * The body is a request or, if it has a name or another type, the source itself with the
   * request's other keys in the query.
   */
  private void submit(Call call) throws IOException {
    Map<String, Object> request = new LinkedHashMap<>();
    FormValues query = call.query();
    query.names().forEach(name -> request.put(name, query.all(name)));
    if (!query.has("name")
        && call.header("Content-Type")
            .matches(
                "(?i)(application/json|application/x-www-form-urlencoded|text/plain|)(;.*)?")) {
      request.putAll(call.object());
    } else {
      request.remove("name");
      request.put(
          "source", backend.upload(call.upload(backend.host().settings()), query.text("name")));
    }
    JobStatus job = backend.submit(request);
    show(call.status(202).with("Location", Api.ROOT + "/jobs/" + job.id()), job);
  }

  private void undo(Call call) throws IOException {
    JobStatus undo = backend.undo(job(call), call.object());
    show(call.status(202).with("Location", Api.ROOT + "/jobs/" + undo.id()), undo);
  }

  private void changes(Call call) throws IOException, InterruptedException {
    boolean withGroups = call.query().flag("groups");
    Page.Wanted wanted = call.query().page();
    backend
        .jobService()
        .dryRuns()
        .readChanges(
            job(call), changes -> call.list(changes.page(withGroups, wanted), Change::toJson));
  }

  private void changesByTable(Call call) throws IOException, InterruptedException {
    Page.Wanted wanted = call.query().page();
    backend
        .jobService()
        .dryRuns()
        .readChanges(
            job(call), changes -> call.list(wanted.cut(changes.byTable()), TableChanges::toJson));
  }

  private void rejects(Call call) {
    JobStatus job = job(call);
    call.list(
        new Rejects(backend.database())
            .page(
                job.id(),
                "",
                call.query().page(),
                reject -> Rejects.toJson(job.source(), reject, RejectText.of(reject).xml())),
        json -> json);
  }

  private JobStatus job(Call call) {
    return backend.job(call.part("id"));
  }

  private void show(Call call, JobStatus job) {
    Map<String, @Nullable Object> json = toJson(job);
    json.put("remarks", backend.remarks(job));
    json.put("parts", backend.jobs().parts(job.id()));
    json.put("mapping_yaml", backend.jobs().mappingOf(job.id()));
    call.json(json);
  }

  private static Map<String, @Nullable Object> toJson(JobStatus job) {
    Map<String, @Nullable Object> json = job.toJson();
    json.putAll(
        Json.object(
            "source",
            job.source(),
            "submitted",
            job.ticket().submitted(),
            "finished",
            job.finished(),
            "folder_id",
            job.folder() == 0 ? null : job.folder(),
            "replay_of",
            job.replayOf()));
    return json;
  }
}
