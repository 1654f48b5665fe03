package dev.spillway.console.api;

import static java.util.Objects.requireNonNull;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Route;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** All routes of the API. */
public final class Api {
  public static final String ROOT = "/api/v1";

  private Api() {}

  public static List<Route> routes(Backend backend) {
    return Stream.of(
            new JobsApi(backend).routes(),
            new ImportApi(backend).routes(),
            new FeedsApi(backend).routes(),
            new NodesApi(backend).routes(),
            new CategoriesApi(backend).routes(),
            new SchedulesApi(backend).routes(),
            new SettingsApi(backend).routes(),
            List.of(
                Route.get("/serverinfo", call -> call.json(backend.host().info())),
                Route.get("/openapi.json", call -> call.json(description()))))
        .flatMap(List::stream)
        .map(route -> route.under(ROOT))
        .toList();
  }

  /** The OpenAPI description. */
  static Object description() throws IOException {
    try (InputStream yaml = requireNonNull(Api.class.getResourceAsStream("openapi.yaml"))) {
      return new Load(LoadSettings.builder().build()).loadFromInputStream(yaml);
    }
  }
}
