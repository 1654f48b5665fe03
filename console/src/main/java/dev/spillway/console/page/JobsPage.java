package dev.spillway.console.page;

import static java.util.stream.Collectors.joining;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.ThroughputMonitor;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** All jobs, and the throughput. */
public final class JobsPage {
  /** The page; {@code state} and {@code partOf} are filters, or empty. */
  public record View(Page<JobStatus> jobs, String state, String partOf, Chart chart) {
    static View of(Backend backend, FormValues query, String partOf) {
      return new View(
          backend.jobs().page(query.states(), partOf, query.page()),
          query.text("state"),
          partOf,
          Chart.of(backend));
    }

    /** The page that shows these jobs. */
    public String link() {
      return partOf.isEmpty() ? Links.to("/jobs", "state", state) : "/jobs/" + Links.encode(partOf);
    }

    public String live() {
      return Links.to(
          "/live/jobs", "state", state, "part_of", partOf, "page", String.valueOf(jobs.page()));
    }
  }

  /** The records stored each second, and what holds them up. */
  public record Chart(ThroughputMonitor.Reading throughput, List<String> awaited) {
    public static final int HEIGHT = 100;

    static Chart of(Backend backend) {
      return new Chart(backend.throughput().read(), backend.host().outages().awaited());
    }

    public long now() {
      return throughput.rates().get(throughput.rates().size() - 1);
    }

    public long peak() {
      return Collections.max(throughput.rates());
    }

    /** The points of an SVG line. */
    public String points() {
      double scale = (HEIGHT - 6.0) / Math.max(1, peak());
      return IntStream.range(0, throughput.rates().size())
          .mapToObj(i -> i + "," + Math.round(HEIGHT - 1 - throughput.rates().get(i) * scale))
          .collect(joining(" "));
    }
  }

  private final Backend backend;

  JobsPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/jobs", call -> Pages.show(call, "jobs", view(call))),
        Route.get("/live/jobs", call -> Pages.show(call, "jobtable", view(call))),
        Route.get("/live/chart", call -> Pages.show(call, "chart", Chart.of(backend))));
  }

  private View view(Call call) {
    return View.of(backend, call.query(), call.query().text("part_of"));
  }
}
