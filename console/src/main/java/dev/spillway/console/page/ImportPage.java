package dev.spillway.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Sizes;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.Trials;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.engine.context.Mappings;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** From a file to a job: its mapping, beside the rows that it gives. */
public final class ImportPage {
  /** The page; without a source it asks for one. {@code feed} is a name to suggest. */
  public record View(
      String source,
      String feed,
      String allowed,
      String uploadLimit,
      List<Mappings.Named> mappings,
      List<String> repairs) {}

  /** The mapping to start from. */
  public record Editor(String yaml, List<String> remarks, String error) {
    /** Comes back with the form, to tell whether the user has edited the mapping. */
    public String mark() {
      return markOf(yaml);
    }
  }

  /** What the mapping gives; {@code line} is that of its fault, or 0. */
  public record Preview(
      List<Grid> tables, List<String> rejects, List<String> remarks, String error, int line) {}

  /**
   * What has come of a button; the kind "warn" asks whether to replace the mapping that {@code
   * text} names.
   */
  public record Outcome(String kind, String text) {}

  private static final int RECORDS = 20;
  private static final int CELL = 80;
  private static final Pattern FAULT =
      Pattern.compile("(?s)" + Mappings.UNNAMED + ":([0-9]+):[0-9]+: (.*)");

  private final Backend backend;

  ImportPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/import", this::show),
        Route.post("/import/mapping", this::start),
        Route.post("/import/preview", this::preview),
        Route.post("/import/dry-run", this::dryRun),
        Route.post("/import/load", this::load),
        Route.post("/import/save", this::save));
  }

  private void show(Call call) {

    String source = call.query().text("source").strip();
    Pages.show(
        call,
        source.isEmpty() ? "import" : "bench",
        new View(
            source,
            feedFor(source),
            backend.engine().allowedPlaces(),
            Sizes.format(backend.host().settings().get(KnownSettings.CONSOLE_UPLOAD_SIZE)),
            source.isEmpty() ? List.of() : backend.mappings().all(),
            JobRequest.REPAIRS));
  }

  private void start(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    Pages.failureOf(
            () -> {
              Trials.Inferred start =
                  form.optional("start")
                      .map(name -> new Trials.Inferred(backend.mappings().yaml(name), List.of()))
                      .orElseGet(
                          () ->
                              backend
                                  .trials()
                                  .infer(Requests.of(form, "source", "encoding", "sets", "feed")));
              Pages.show(call, "editor", new Editor(start.yaml(), start.remarks(), ""));
            })
        .ifPresent(error -> Pages.show(call, "editor", new Editor("", List.of(), error)));
  }

  private void preview(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    if (form.text("yaml").isBlank()) {
      Pages.show(call, "preview", new Preview(List.of(), List.of(), List.of(), "", 0));
      return;
    }
    Pages.failureOf(
            () ->
                Pages.show(
                    call, "preview", shown(backend.trials().preview(request(form), RECORDS))))
        .ifPresent(
            error -> {
              Matcher fault = FAULT.matcher(error);
              boolean hasLine = fault.matches();
              Pages.show(
                  call,
                  "preview",
                  new Preview(
                      List.of(),
                      List.of(),
                      List.of(),
                      hasLine ? fault.group(2) : error,
                      hasLine ? Integer.parseInt(fault.group(1)) : 0));
            });
  }

  private void dryRun(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    act(call, () -> Pages.show(call, "forecasts", backend.dryRun(jobRequest(form))));
  }

  private void load(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    act(call, () -> call.redirect("/jobs/" + backend.submit(jobRequest(form)).id()));
  }

  private Map<String, Object> jobRequest(FormValues form) {
    boolean intoFeed =
        form.optional("start").isEmpty()
            && form.optional("feed").isPresent()
            && markOf(form.text("yaml")).equals(form.text("mark"));
    Map<String, Object> request =
        intoFeed ? Requests.of(form, "source", "encoding", "max_rejects", "feed") : request(form);
    request.put("undo_on_failure", form.flag("undo_on_failure"));
    return request;
  }

  private static String markOf(String yaml) {
    return HexFormat.of()
        .formatHex(BlobRef.digest().digest(yaml.replace("\r\n", "\n").strip().getBytes(UTF_8)));
  }

  /** The first word of the file's name, which a date or a number most often follows. */
  private static String feedFor(String source) {
    Matcher word =
        Pattern.compile("[a-z]{2,30}").matcher(Show.file(source).toLowerCase(Locale.ROOT));
    return word.find() && !word.group().equals("xml") ? word.group() : "feed";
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

  private Map<String, Object> request(FormValues form) {
    Map<String, Object> request = Requests.of(form, "source", "encoding", "max_rejects");
    if (form.text("yaml").isBlank()) {
      throw Failure.usage("there is no mapping yet");
    }
    form.optional("start")
        .filter(name -> Requests.isUnchanged(form, backend.mappings().yaml(name)))
        .ifPresentOrElse(
            name -> request.put("mapping", name),
            () -> request.put("mapping_yaml", form.text("yaml")));
    return request;
  }

  private static Preview shown(Trials.Preview preview) {
    Map<String, List<Map<?, ?>>> categories = new LinkedHashMap<>();
    List<String> rejects = new ArrayList<>();
    for (Map<String, @Nullable Object> line : preview.lines()) {
      if (line.get("rejected") instanceof Map<?, ?> reject) {
        rejects.add("Line " + reject.get("line") + ": " + reject.get("message"));
      } else {
        categories
            .computeIfAbsent(String.valueOf(line.get("category")), unused -> new ArrayList<>())
            .add(row(line));
      }
    }
    return new Preview(
        categories.entrySet().stream()
            .map(category -> Grid.of(category.getKey(), category.getValue(), CELL))
            .toList(),
        rejects,
        preview.remarks(),
        requireNonNullElse(preview.failure(), ""),
        0);
  }

  /** The node's own values are in brackets, since an attribute may have the same name. */
  private static Map<?, ?> row(Map<String, @Nullable Object> line) {
    Map<Object, @Nullable Object> row = new LinkedHashMap<>();
    for (String part :
        List.of("action", "key", "name", "parent", "attributes", "properties", "extended_data")) {
      Object value = line.get(part);
      if (value instanceof Map<?, ?> values) {
        values.forEach(
            (name, each) -> row.put(part.equals("attributes") ? name : "(" + name + ")", each));
      } else if (value != null && !value.equals(new Json.Raw("{}"))) {
        row.put("(" + part + ")", value);
      }
    }
    return row;
  }
}
