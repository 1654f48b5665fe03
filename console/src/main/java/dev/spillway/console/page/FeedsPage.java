package dev.spillway.console.page;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.feed.Feed;
import dev.spillway.indexer.feed.FeedRows;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.tree.Crumb;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The feeds: each one's tables as a diagram, the rows of one of those, and its loads. */
public final class FeedsPage {
  /** A feed in the list. */
  public record Card(String name, String link, List<Box> diagram) {}

  /**
   * One feed.
   *
   * @param filter which rows are shown, in words; empty for all
   * @param here the link to these rows, without a page
   */
  public record View(
      Feed feed,
      List<Box> diagram,
      Feed.Table table,
      String filter,
      String here,
      List<String> columns,
      Page<Row> rows,
      Page<Load> loads) {
    public String link(Feed.Table other) {
      return linkTo(feed, other, Map.of());
    }
  }

  /** A row, with the places that one can go to from it. */
  public record Row(List<Step> steps, List<@Nullable String> cells) {}

  /** A link to the rows of another table, or to a node. */
  public record Step(String label, String link, String direction) {}

  /** A job, with its records by table and what it has changed in the tables themselves. */
  public record Load(JobStatus job, String records, List<String> notes) {}

  private static final int CELL = 120;
  private static final int ROWS = 15;
  private static final int LOADS = 15;

  private final Backend backend;

  FeedsPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/feeds", this::list),
        Route.get("/feeds/{name}", this::show),
        Route.get("/feeds/{name}/document", this::toDocument));
  }

  static String linkTo(String feed) {
    return "/feeds/" + Links.encode(feed);
  }

  private void list(Call call) {
    Feeds feeds = Feeds.quick(backend.database());
    Pages.show(
        call,
        "feeds",
        feeds.versions().keySet().stream()
            .map(feeds::require)
            .map(feed -> new Card(feed.name(), linkTo(feed.name()), diagram(feed, null)))
            .toList());
  }

  private void show(Call call) {
    FormValues query = call.query();
    Feed feed = Feeds.quick(backend.database()).require(call.part("name"));
    Feed.Table table =
        query.optional("table").map(name -> named(feed, name)).orElseGet(() -> mainRecords(feed));
    Map<String, Long> filter = new LinkedHashMap<>();
    query.names().stream()
        .filter(name -> name.matches("(?s).*(_id|position_*)"))
        .forEach(name -> filter.put(name, query.number(name, 0)));
    FeedRows.Found found = new FeedRows(backend.database()).of(table, filter, query.page(ROWS));
    filter.keySet().retainAll(found.links());
    Page<Map<String, @Nullable String>> rows = found.rows();
    Page.Wanted loads = new Page.Wanted(query.number("loads", 1), LOADS);
    Page<JobStatus> jobs = backend.jobs().ofFeed(feed.name(), loads);
    Pages.show(
        call,
        "feed",
        new View(
            feed,
            diagram(feed, table),
            table,
            filter.entrySet().stream()
                .map(link -> link.getKey() + " " + link.getValue())
                .collect(joining(", ")),
            linkTo(feed, table, filter),
            found.columns(),
            query
                .page(ROWS)
                .of(
                    rows.items().stream()
                        .map(
                            row ->
                                new Row(
                                    steps(feed, table, row),
                                    row.values().stream()
                                        .<@Nullable String>map(
                                            value ->
                                                value == null
                                                    ? null
                                                    : Show.clip(Show.plain(value), CELL))
                                        .toList()))
                        .toList(),
                    rows.total()),
            loads.of(jobs.items().stream().map(job -> load(feed, job)).toList(), jobs.total())));
  }

  private static Feed.Table mainRecords(Feed feed) {
    Feed.Table main = feed.mainTable();
    return feed.tables().stream()
        .filter(table -> table.category().equals(main.category()))
        .findFirst()
        .orElse(main);
  }

  private Load load(Feed feed, JobStatus job) {
    return new Load(
        job,
        backend.jobs().findings(job.id()).counts(Findings.CATEGORY).entrySet().stream()
            .filter(table -> table.getValue() > 0)
            .map(
                table ->
                    Phrases.number(table.getValue())
                        + " "
                        + table.getKey().replaceFirst("^[^.]*\\.", ""))
            .collect(joining(", ")),
        feed.changes().stream()
            .filter(change -> change.job().equals(job.id()))
            .flatMap(change -> change.notes().stream())
            .toList());
  }

  private static List<Step> steps(Feed feed, Feed.Table table, Map<String, @Nullable String> row) {
    List<Step> steps = new ArrayList<>();
    Feed.Table parent = table.parent() == null ? null : named(feed, table.parent());
    if (parent != null) {
      Map<String, @Nullable String> link = new LinkedHashMap<>();
      table.joins().forEach((own, theirs) -> link.put(theirs, row.get(own)));
      steps.add(new Step(shortName(parent), linkTo(feed, parent, link), "up"));
    }
    if (parent != null && parent.parent() != null) {
      steps.add(
          new Step(
              "document",
              Links.to(
                  linkTo(feed.name()) + "/document",
                  "of",
                  requireNonNullElse(row.get("node_id"), "")),
              "up"));
    }
    for (Feed.Table inner : feed.tables()) {
      if (table.name().equals(inner.parent())) {
        Map<String, @Nullable String> link = new LinkedHashMap<>();
        inner.joins().forEach((theirs, own) -> link.put(theirs, row.get(own)));
        steps.add(
            new Step(shortName(inner).replaceFirst(".*__", ""), linkTo(feed, inner, link), "down"));
      }
    }
    steps.add(new Step("Open the node", "/nodes/" + row.get("node_id"), "node"));
    return steps;
  }

  /** The rows of a set do not have their document's id, so it is looked for above their node. */
  private void toDocument(Call call) {
    Feed feed = Feeds.quick(backend.database()).require(call.part("name"));
    Feed.Table documents = feed.tables().get(0);
    long node = call.query().number("of", 0);
    long document =
        backend.nodes().get(node).path().stream()
            .map(Crumb::id)
            .filter(id -> backend.nodes().get(id).categories().containsKey(documents.category()))
            .findFirst()
            .orElseThrow(
                () -> Failure.absent("node " + node + " has been moved out of its document"));
    call.redirect(linkTo(feed, documents, Map.of("node_id", document)));
  }

  private static List<Box> diagram(Feed feed, Feed.@Nullable Table chosen) {
    return Box.nest(
        feed.tables(),
        Feed.Table::name,
        Feed.Table::parent,
        table ->
            new Box(
                table.name(),
                table.role(),
                (table.exact() ? "" : "about ") + Phrases.count(table.rows(), "row"),
                linkTo(feed, table, Map.of()),
                table.equals(chosen)));
  }

  private static String linkTo(
      Feed feed, Feed.Table table, Map<String, ? extends @Nullable Object> filter) {
    String link = Links.to(linkTo(feed.name()), "table", table.name());
    for (Map.Entry<String, ? extends @Nullable Object> value : filter.entrySet()) {
      link =
          Links.to(
              link,
              Links.encode(value.getKey()),
              String.valueOf(requireNonNullElse(value.getValue(), 0)));
    }
    return link;
  }

  private static String shortName(Feed.Table table) {
    return table.name().substring(table.name().indexOf('.') + 1);
  }

  private static Feed.Table named(Feed feed, String name) {
    return feed.tables().stream()
        .filter(table -> table.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                Failure.absent("the feed " + feed.name() + " has no table " + Phrases.quote(name)));
  }
}
