package dev.spillway.console.page;

import dev.spillway.console.api.Api;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.export.Export;
import dev.spillway.indexer.extended.Searchable;
import dev.spillway.indexer.search.Hit;
import dev.spillway.indexer.search.Searches;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A category as a table, narrowed down by a pattern. */
public final class SearchPage {
  /** The page; {@code chosen} is null while there is no category. */
  public record View(
      List<Searchable> categories,
      @Nullable Searchable chosen,
      FormValues query,
      Page<Hit> hits,
      List<String> columns,
      Map<Long, List<@Nullable String>> values,
      String error) {
    private static final String[] SEARCH = {
      "attribute", "pattern", "names", "extended_data", "path"
    };

    public String name() {
      return chosen == null ? "" : chosen.name();
    }

    public String pattern() {
      return query.text("pattern");
    }

    /** Names are searched unless the user has said otherwise. */
    public boolean names() {
      return !query.has("pattern") || query.flag("names");
    }

    public String link() {
      return Links.keeping(Links.to("/search", "category", name()), query, SEARCH);
    }

    public String export(Export.Format format) {
      return Links.keeping(
          Links.to(Api.ROOT + "/export", "category", name(), "format", format.label()),
          query,
          SEARCH);
    }

    /** The same search, for any value that has the pattern in it. */
    public String wider() {
      return Links.keeping(
          Links.to("/search", "category", name(), "pattern", "%" + pattern() + "%"),
          query,
          "attribute",
          "names",
          "extended_data",
          "path");
    }

    /** All that a search can be narrowed to. */
    public List<String> attributes() {
      return chosen == null ? List.of() : namesIn(chosen, Category::regions);
    }
  }

  private static final int COLUMNS = 30;
  private static final int CELL = 80;

  private final Backend backend;

  SearchPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(Route.get("/search", this::show));
  }

  private static List<String> namesIn(Searchable nodes, Function<Category, List<Region>> regions) {
    return Stream.concat(
            nodes.fields().stream(),
            Stream.ofNullable(nodes.category())
                .map(regions)
                .flatMap(List::stream)
                .map(Region::path))
        .distinct()
        .toList();
  }

  private void show(Call call) throws IOException, InterruptedException {
    FormValues query = call.query();
    List<Searchable> all = backend.database().read(Searchable::all);
    Searchable chosen =
        query
            .optional("category")
            .map(name -> backend.database().read(handle -> Searchable.require(handle, name)))
            .orElse(all.isEmpty() ? null : all.get(0));
    Page<Hit> none = query.page().of(List.of(), 0);
    if (chosen == null) {
      Pages.show(call, "search", new View(all, null, query, none, List.of(), Map.of(), ""));
      return;
    }
    Pages.failureOf(
            () -> {
              Searches searches = new Searches(backend.database());
              Page<Hit> hits =
                  query
                      .search()
                      .map(search -> searches.run(search, query.page()))
                      .orElseGet(() -> searches.all(chosen.name(), query.page()));
              List<String> columns =
                  namesIn(chosen, category -> category.regionsIn("")).stream()
                      .limit(COLUMNS)
                      .toList();
              Pages.show(
                  call,
                  "search",
                  new View(
                      all,
                      chosen,
                      query,
                      hits,
                      columns,
                      searches.values(
                          chosen.name(),
                          hits.items(),
                          row ->
                              columns.stream()
                                  .<@Nullable String>map(column -> Show.cell(row.get(column), CELL))
                                  .toList()),
                      ""));
            })
        .ifPresent(
            error ->
                Pages.show(
                    call,
                    "search",
                    new View(all, chosen, query, none, List.of(), Map.of(), error)));
  }
}
