package dev.spillway.console.page;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Reject;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.engine.context.Mappings;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.RejectText;
import dev.spillway.engine.job.Undoing;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One job: how it goes, what it has changed, its rejects by cause, and the way to mend them. */
public final class JobPage {
  /** The page; {@code gap} says why the job's changes are not known, or is empty. */
  public record View(
      JobStatus job,
      String error,
      String gap,
      String yaml,
      List<String> remarks,
      Map<String, Long> categories,
      String feed,
      JobsPage.@Nullable View parts,
      List<JobStatus> replays,
      JobsPage.Chart chart,
      @Nullable Mending mending) {
    public String feedLink() {
      return FeedsPage.linkTo(feed);
    }
  }

  /** What can be done with the jobs of a folder or archive, once all have ended. */
  public record PartActions(String job, boolean ended, boolean undoable, String feed) {
    static PartActions of(Backend backend, JobStatus job) {
      List<String> ids = backend.jobs().parts(job.id());
      if (!backend.jobs().unfinished(ids).isEmpty()) {
        return new PartActions(job.id(), false, false, "");
      }
      List<JobStatus> parts =
          backend
              .jobs()
              .page(EnumSet.allOf(JobStatus.State.class), job.id(), Page.Wanted.FIRST)
              .items();
      return new PartActions(
          job.id(),
          true,
          backend.jobs().anyStands(ids),
          parts.stream()
              .flatMap(part -> new Feeds(backend.database()).ofJob(part.id()).stream())
              .findFirst()
              .orElse(""));
    }

    public String feedLink() {
      return FeedsPage.linkTo(feed);
    }
  }

  /** The rejects of one cause, and the form that replays all. */
  public record Mending(
      List<Rejects.Cause> causes,
      String cause,
      Page<Marked> rejects,
      List<Mappings.Named> mappings,
      List<String> repairs,
      Replay replay) {}

  /** What that form holds. */
  public record Replay(
      List<String> repairs, String encoding, String mapping, String yaml, boolean edited) {}

  /** A reject, with the XML before its fault, at it and after it. */
  public record Marked(
      long line, long column, String message, String before, String at, String after) {}

  private static final int REJECTS = 10;
  private static final int AROUND = 1500;

  private final Backend backend;

  JobPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/jobs/{id}", call -> show(call, "", null)),
        Route.get("/live/jobs/{id}", this::follow),
        Route.post(
            "/jobs/{id}/cancel", call -> act(call, () -> backend.jobService().cancel(job(call)))),
        Route.post(
            "/jobs/{id}/retry",
            call -> act(call, () -> backend.jobService().startRetry(job(call)))),
        Route.post("/jobs/{id}/undo", this::undo),
        Route.get(
            "/live/jobs/{id}/parts",
            call -> Pages.show(call, "partactions", PartActions.of(backend, job(call)))),
        Route.post("/jobs/{id}/replay", this::replay));
  }

  private void follow(Call call) {
    JobStatus job = job(call);
    if (job.state().hasEnded()) {
      call.with("HX-Refresh", "true");
    } else {
      Pages.show(call, "counts", job);
    }
  }

  private void act(Call call, Pages.Attempt attempt) throws IOException, InterruptedException {
    Pages.failureOf(attempt)
        .ifPresentOrElse(
            error -> show(call, error, null), () -> call.redirect("/jobs/" + job(call).id()));
  }

  private void undo(Call call) throws IOException, InterruptedException {
    boolean force = call.form().flag("force");
    JobStatus job = job(call);
    Undoing undoing = backend.jobService().undoing();
    Pages.failureOf(
            () -> {
              List<JobStatus> undos =
                  backend.jobs().parts(job.id()).isEmpty()
                      ? List.of(undoing.start(job, force))
                      : undoing.undoAll(List.of(job), force, JobListener.NONE);
              // The list of an archive's jobs shows which are undone, and a failed undo says why.
              call.redirect(
                  "/jobs/"
                      + undos.stream()
                          .filter(
                              undo ->
                                  undo.state() != JobStatus.State.DONE
                                      || job.id().equals(undo.undoOf()))
                          .findFirst()
                          .orElse(job)
                          .id());
            })
        .ifPresent(error -> show(call, error, null));
  }

  private void replay(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    JobStatus job = job(call);
    Map<String, Object> request = Requests.of(form, "encoding", "mapping");
    request.put("max_rejects", job.rejected());
    boolean edited =
        !form.text("yaml").isBlank()
            && !Requests.isUnchanged(form, backend.jobs().mappingOf(job.id()));
    if (edited) {
      request.put("mapping_yaml", form.text("yaml"));
    }
    Pages.failureOf(
            () -> {
              if (edited && request.containsKey("mapping")) {
                throw Failure.usage(
                    "you have both edited the job's mapping and chosen another\nUndo one of the two.");
              }
              call.redirect("/jobs/" + backend.replay(job, request).id());
            })
        .ifPresent(
            error ->
                show(
                    call,
                    error,
                    new Replay(
                        form.all("repair"),
                        form.text("encoding"),
                        form.text("mapping"),
                        form.text("yaml"),
                        edited)));
  }

  private void show(Call call, String error, @Nullable Replay entered) {
    JobStatus job = job(call);
    Map<String, Long> categories = backend.jobs().findings(job.id()).counts(Findings.CATEGORY);
    categories.keySet().removeIf(name -> new Categories(backend.database()).find(name).isEmpty());
    boolean mendable = job.rejected() > 0 && job.state().hasEnded() && job.undoneBy() == null;
    Pages.show(
        call,
        "job",
        new View(
            job,
            error,
            new Changes(backend.database(), job.id()).gap().orElse(""),
            backend.jobs().mappingOf(job.id()),
            backend.remarks(job),
            categories,
            new Feeds(backend.database()).ofJob(job.id()).orElse(""),
            backend.jobs().parts(job.id()).isEmpty()
                ? null
                : JobsPage.View.of(backend, call.query(), job.id()),
            mendable ? backend.jobs().replaysOf(job) : List.of(),
            JobsPage.Chart.of(backend),
            mendable ? mending(job, call.query(), entered) : null));
  }

  private Mending mending(JobStatus job, FormValues query, @Nullable Replay entered) {
    Rejects rejects = new Rejects(backend.database());
    List<Rejects.Cause> causes = rejects.causes(job.id());
    String cause = query.optional("cause").orElse(causes.isEmpty() ? "" : causes.get(0).id());
    Page<Marked> page = rejects.page(job.id(), cause, query.page(REJECTS), this::marked);

    List<String> advised =
        JobRequest.repairsAdvisedIn(page.items().stream().map(Marked::message).toList());
    return new Mending(
        causes,
        cause,
        page,
        backend.mappings().all(),
        JobRequest.REPAIRS,
        entered != null
            ? entered
            : new Replay(advised, "", "", backend.jobs().mappingOf(job.id()), false));
  }

  private Marked marked(Reject reject) {
    RejectText quoted = RejectText.of(reject);
    String xml = requireNonNullElse(quoted.xml(), reject.excerpt());
    int at = Math.max(0, quoted.fault());
    int end = quoted.fault() < 0 ? 0 : markEnd(xml, at);
    return new Marked(
        reject.line(),
        reject.column(),
        reject.message(),
        visible((at > AROUND ? "…" : "") + xml.substring(Math.max(0, at - AROUND), at)),
        visible(xml.substring(at, end)),
        visible(Show.clip(xml.substring(end), AROUND)));
  }

  /** A fault at a tag marks it with its text, and any other one character. */
  private static int markEnd(String xml, int at) {
    Matcher tag =
        Pattern.compile("<[^<>]{1,200}>([^<>\\r\\n]{1,200}(?=<))?")
            .matcher(xml)
            .region(at, xml.length());
    return tag.lookingAt() ? tag.end() : xml.offsetByCodePoints(at, 1);
  }

  /** A control character, which may be the fault, becomes its picture. */
  private static String visible(String text) {
    return Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F]")
        .matcher(text)
        .replaceAll(found -> Character.toString(0x2400 + found.group().charAt(0)));
  }

  private JobStatus job(Call call) {
    return backend.job(call.part("id"));
  }
}
