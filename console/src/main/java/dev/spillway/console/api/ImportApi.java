package dev.spillway.console.api;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.Trials;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Route;
import dev.spillway.engine.context.Mappings;
import dev.spillway.engine.job.Forecast;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What comes before a job: uploads, inference, previews, dry runs and mappings. */
final class ImportApi {
  private final Backend backend;

  ImportApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.post("/uploads", this::upload),
        Route.post("/infer", this::infer),
        Route.post("/preview", this::preview),
        Route.post(
            "/dry-run",
            call ->
                call.list(
                    call.query().page().cut(backend.dryRun(call.object())), Forecast::toJson)),
        Route.get(
            "/mappings",
            call ->
                call.list(
                    call.query().page().cut(backend.mappings().all()), Mappings.Named::toJson)),
        Route.post(
            "/mappings", call -> show(call.status(201), backend.mappings().addYaml(call.text()))),
        Route.get("/mappings/{name}", call -> show(call, named(call))),
        Route.delete(
            "/mappings/{name}",
            call -> {
              backend.mappings().remove(named(call).name());
              call.status(204);
            }));
  }

  private void upload(Call call) throws IOException {
    String location =
        backend.upload(call.upload(backend.host().settings()), call.query().text("name"));
    BlobRef blob = BlobRef.ofUrl(location);
    call.status(201)
        .json(Json.object("source", location, "sha256", blob.sha256(), "size", blob.size()));
  }

  private void infer(Call call) throws IOException {
    Trials.Inferred inferred = backend.trials().infer(call.object());
    call.json(Json.object("yaml", inferred.found().yaml(), "remarks", inferred.remarks()));
  }

  private void preview(Call call) throws IOException {
    Trials.Preview preview = backend.trials().preview(call.object(), call.query().page().limit());
    call.json(
        Json.object(
            "records", preview.lines(), "remarks", preview.remarks(), "error", preview.failure()));
  }

  private Mappings.Named named(Call call) {
    String name = call.part("name");
    return backend.mappings().all().stream()
        .filter(mapping -> mapping.name().equals(name))
        .findFirst()
        .orElseThrow(() -> Failure.absent("there is no mapping " + Phrases.quote(name)));
  }

  private void show(Call call, Mappings.Named mapping) {
    Map<String, @Nullable Object> json = mapping.toJson();
    json.put("yaml", backend.mappings().yaml(mapping.name()));
    call.json(json);
  }
}
