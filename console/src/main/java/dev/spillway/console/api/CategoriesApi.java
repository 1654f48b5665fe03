package dev.spillway.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.export.Export;
import dev.spillway.indexer.extended.ExtendedIndexes;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.search.Hit;
import dev.spillway.indexer.search.Search;
import dev.spillway.indexer.search.Searches;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;

/** The region map, search and export. */
final class CategoriesApi {
  private final Backend backend;

  CategoriesApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/categories", this::list),
        Route.get("/search", this::search),
        Route.get("/export", this::export));
  }

  private void list(Call call) {
    call.list(
        call.query().page().cut(new Categories(backend.database()).all()),
        category ->
            Json.object(
                "id",
                category.id(),
                "name",
                category.name(),
                "schema",
                category.schema(),
                "table",
                category.table(),
                "extended_data_indexes",
                new ExtendedIndexes(backend.database())
                    .paths(category.name()).stream().map(path -> "/" + path.text()).toList(),
                "attributes",
                category.regions().isEmpty() ? List.of() : category.toRegionMap()));
  }

  private void search(Call call) {
    FormValues query = call.query();
    Search search =
        query
            .search()
            .orElseThrow(
                () -> Failure.usage("a search needs the parameters \"category\" and \"pattern\""));
    call.list(new Searches(backend.database()).run(search, query.page()), Hit::toJson);
  }

  private void export(Call call) throws IOException {
    FormValues query = call.query();
    // A slip in "pattern" would export everything.
    query.allowOnly(
        "category", "format", "raw", "pattern", "attribute", "names", "extended_data", "path");
    String category = query.required("category");
    Export.Format format =
        query.optional("format").map(Export.Format::of).orElse(Export.Format.CSV);
    Writer out =
        new BufferedWriter(
            new OutputStreamWriter(call.attachment(category + "." + format.label()), UTF_8));
    new Export(backend.database(), backend.blobs())
        .write(category, query.search().orElse(null), format, query.flag("raw"), out);
  }
}
