package dev.spillway.console.api;

import dev.spillway.common.row.AttributeType;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.SettingsEditor;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Problem;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.category.TypedValues;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The settings. */
final class SettingsApi {
  /** All of them fit the first page. */
  private static final int USUAL_LIMIT = 200;

  private final Backend backend;

  SettingsApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(Route.get("/settings", this::list), Route.patch("/settings", this::change));
  }

  private void list(Call call) {
    SettingsEditor desk = new SettingsEditor(backend);
    call.list(call.query().page(USUAL_LIMIT).cut(desk.entries()), desk::toJson);
  }

  private void change(Call call) throws IOException {
    Map<String, Optional<String>> changes = new LinkedHashMap<>();
    call.object()
        .forEach(
            (key, value) ->
                changes.put(
                    key, Optional.ofNullable(TypedValues.text(AttributeType.TEXT, value, key))));
    Map<String, String> errors =
        new SettingsEditor(backend).change(changes, call.query().flag("cluster"));
    if (!errors.isEmpty()) {
      throw new Problem(400, "nothing was saved: " + errors.values().iterator().next(), errors);
    }
    list(call);
  }
}
