package dev.spillway.console.page;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Guard;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Problem;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.job.JobStatus;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** All pages, and what they share. */
public final class Pages {
  /** Something that a user has asked for. */
  @FunctionalInterface
  interface Attempt {
    void run() throws IOException, InterruptedException;
  }

  private static final TemplateEngine TEMPLATES =
      TemplateEngine.createPrecompiled(gg.jte.ContentType.Html);

  private Pages() {}

  public static List<Route> routes(Backend backend, Guard guard) {
    return Stream.of(
            List.of(
                Route.get(
                    "/",
                    call ->
                        call.redirect(
                            backend.jobs().newest(EnumSet.allOf(JobStatus.State.class), 1).isEmpty()
                                ? "/import"
                                : "/jobs"))),
            new LoginPage(guard).routes(),
            new ImportPage(backend).routes(),
            new FeedsPage(backend).routes(),
            new JobsPage(backend).routes(),
            new JobPage(backend).routes(),
            new ChangesPage(backend).routes(),
            new NodePage(backend).routes(),
            new NodeForm(backend).routes(),
            new SearchPage(backend).routes(),
            new SchedulesPage(backend).routes(),
            new SettingsPage(backend).routes())
        .flatMap(List::stream)
        .toList();
  }

  public static void explain(Call call, Problem problem) {
    if (problem.status() == 401 && call.isFromHtmx()) {
      call.status(401).with("HX-Refresh", "true");
    } else if (problem.status() == 401 && call.method().equals("GET")) {
      call.redirect(Links.to("/login", "next", call.path().equals("/") ? "" : call.target()));
    } else if (call.isFromHtmx()) {
      call.status(problem.status()).send("text/plain", problem.detail());
    } else {
      show(call.status(problem.status()), "problem", problem);
    }
  }

  static void show(Call call, String template, Object view) {
    StringOutput html = new StringOutput();
    TEMPLATES.render(template + ".jte", view, html);
    call.send("text/html", html.toString());
  }

  /**
   * Returns why it has failed, for the page to show beside the form that the user has filled in.
   */
  static Optional<String> failureOf(Attempt attempt) throws IOException, InterruptedException {
    try {
      attempt.run();
      return Optional.empty();
    } catch (RuntimeException e) {
      return Optional.of(Problem.of(e).detail());
    }
  }
}
