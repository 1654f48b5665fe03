package dev.spillway.console.page;

import dev.spillway.common.message.Findings;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Sizes;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.Trials;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.engine.context.Mappings;
import dev.spillway.engine.job.PreviewService;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** From some files to a job: the tables that they give, and the mapping behind those. */
public final class ImportPage {
  /** The page; without a source it asks for one. {@code feed} is a name to suggest. */
  public record View(
      String source,
      String feed,
      List<String> feeds,
      String allowed,
      String uploadLimit,
      List<Mappings.Named> mappings,
      List<String> repairs) {}

  /**
   * What reading the whole source has led to.
   *
   * @param suggestion the path of a likely key, or the empty string
   * @param elements the fields that bring the counts of the tables back
   * @param existing null unless the feed exists
   */
  public record Read(
      String yaml,
      List<String> key,
      String suggestion,
      Map<String, Long> elements,
      @Nullable Existing existing,
      List<String> remarks,
      String error) {
    public String mark() {
      return ImportForm.markOf(yaml);
    }
  }

  /**
   * A feed that the source would change.
   *
   * @param canSync whether the source is one file, which the workers need for that
   * @param isQuick whether its dry run is short enough to start unasked
   */
  public record Existing(
      String name, boolean canSync, boolean sync, boolean force, int syncLimit, boolean isQuick) {}

  /**
   * What has come of a button; the kind "warn" asks whether to replace the mapping that {@code
   * text} names.
   */
  public record Outcome(String kind, String text) {}

  private static final long QUICK_SOURCE = 64 << 20;
  private static final Pattern FAULT =
      Pattern.compile("(?s)" + Mappings.UNNAMED + ":([0-9]+):[0-9]+: (.*)");

  private final Backend backend;

  ImportPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/import", this::show),
        Route.post("/import/mapping", this::read),
        Route.post("/import/preview", this::preview),
        Route.post("/import/dry-run", this::dryRun),
        Route.post("/import/load", this::load),
        Route.post("/import/save", this::save));
  }

  private void show(Call call) {
    String source = call.query().text("source").strip();
    List<String> feeds = feeds();
    Pages.show(
        call,
        source.isEmpty() ? "import" : "bench",
        new View(
            source,
            call.query().optional("feed").orElse(source.isEmpty() ? "" : feedFor(source)),
            feeds,
            backend.engine().allowedPlaces(),
            Sizes.format(backend.host().settings().get(KnownSettings.CONSOLE_UPLOAD_SIZE)),
            source.isEmpty() ? List.of() : backend.mappings().all(),
            JobRequest.REPAIRS));
  }

  private void read(Call call) throws IOException, InterruptedException {
    ImportForm form = form(call);
    Pages.failureOf(
            () ->
                Pages.show(
                    call,
                    "editor",
                    form.form()
                        .optional("start")
                        .map(
                            name ->
                                new Read(
                                    backend.mappings().yaml(name),
                                    List.of(),
                                    "",
                                    Map.of(),
                                    null,
                                    List.of(),
                                    ""))
                        .orElseGet(() -> inferred(form))))
        .ifPresent(
            error ->
                Pages.show(
                    call,
                    "editor",
                    new Read("", form.key(), "", Map.of(), null, List.of(), error)));
  }

  private Read inferred(ImportForm form) {
    Trials.Inferred inferred = backend.trials().infer(form.toInfer());
    PreviewService.Inferred found = inferred.found();

    Existing existing =
        new Existing(
            form.feed(),
            found.isOneFile(),
            form.form().flag("sync"),
            form.form().flag("force"),
            backend.host().settings().get(KnownSettings.SYNC_MAX_PERCENT),
            found.size() <= QUICK_SOURCE);
    Map<String, Long> elements = new LinkedHashMap<>();
    found
        .elements()
        .forEach((table, count) -> elements.put(ImportForm.elementsField(table), count));
    return new Read(
        found.yaml(),
        form.key(),
        found.findings().counts(Findings.KEY).keySet().stream().findFirst().orElse(""),
        elements,
        feeds().contains(form.feed()) ? existing : null,
        inferred.remarks(),
        "");
  }

  private void preview(Call call) throws IOException, InterruptedException {
    ImportForm form = form(call);
    if (form.form().text("yaml").isBlank()) {
      Pages.show(call, "tables", ImportTables.failed("", 0));
      return;
    }
    Pages.failureOf(
            () ->
                Pages.show(
                    call,
                    "tables",
                    ImportTables.of(backend.trials().sample(form.withMapping()), form)))
        .ifPresent(
            error -> {
              Matcher fault = FAULT.matcher(error);
              Pages.show(
                  call,
                  "tables",
                  fault.matches()
                      ? ImportTables.failed(fault.group(2), Integer.parseInt(fault.group(1)))
                      : ImportTables.failed(error, 0));
            });
  }

  private void dryRun(Call call) throws IOException, InterruptedException {
    ImportForm form = form(call);
    act(call, () -> Pages.show(call, "forecasts", new Forecasts(backend.dryRun(form.toLoad()))));
  }

  private void load(Call call) throws IOException, InterruptedException {
    ImportForm form = form(call);
    act(call, () -> call.redirect("/jobs/" + backend.submit(form.toLoad()).id()));
  }

  private void save(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    act(
        call,
        () -> {
          String name = backend.mappings().nameOf(form.text("yaml"));
          boolean isTaken =
              backend.mappings().all().stream().anyMatch(other -> other.name().equals(name))
                  && !Requests.isUnchanged(form, backend.mappings().yaml(name));
          if (isTaken && !call.query().text("replace").equals(name)) {
            Pages.show(call, "outcome", new Outcome("warn", name));
          } else {
            backend.mappings().addYaml(form.text("yaml"));
            Pages.show(
                call,
                "outcome",
                new Outcome(
                    "good", "Saved the mapping " + name + ". Jobs and schedules can name it."));
          }
        });
  }

  private ImportForm form(Call call) throws IOException {
    return new ImportForm(call.form(), backend.mappings());
  }

  private List<String> feeds() {
    return List.copyOf(new Feeds(backend.database()).versions().keySet());
  }

  /** The first word of the file's name, which a date or a number most often follows. */
  private static String feedFor(String source) {
    Matcher word =
        Pattern.compile("[a-z]{2,30}").matcher(Show.file(source).toLowerCase(Locale.ROOT));
    return word.find() && !word.group().equals("xml") ? word.group() : "feed";
  }

  private static void act(Call call, Pages.Attempt attempt)
      throws IOException, InterruptedException {
    Pages.failureOf(attempt)
        .ifPresent(
            error ->
                Pages.show(
                    call,
                    "outcome",
                    new Outcome("bad", FAULT.matcher(error).replaceFirst("Line $1: $2"))));
  }
}
