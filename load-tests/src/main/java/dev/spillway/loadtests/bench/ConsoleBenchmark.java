package dev.spillway.loadtests.bench;

import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.json.Json;
import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** How long the pages take while the same process loads a catalogue. */
@Command(
    name = "console",
    description = "Upload a catalogue to up, and time its pages in turns until the load has ended.",
    showDefaultValues = true)
public final class ConsoleBenchmark implements Callable<Integer> {
  private static final long BETWEEN_PAGES_MILLIS = 100;

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  private final HttpClient http = HttpClient.newHttpClient();
  private String link = "";

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Path xml = bench.file("catalog.xml");
      bench.stand("up", "-Xmx512m");
      link = bench.consoleLink();
      send(to("/api/v1/mappings").POST(HttpRequest.BodyPublishers.ofString(Catalog.MAPPING)));
      // A few records first, so that every page has something to show.
      Sources.write(new Catalog(2), 1, Files.newOutputStream(xml));
      String first = submit(xml);
      while (!hasEnded(first)) {
        Thread.sleep(BETWEEN_PAGES_MILLIS);
      }
      Sources.write(new Catalog(1), records, Files.newOutputStream(xml));
      String folder = bench.sql("select folder_id from spillway.job");
      String job = submit(xml);
      time(
          job,
          List.of(
              "/import",
              "/jobs",
              "/jobs/" + job,
              "/nodes/" + folder,
              "/search",
              "/schedules",
              "/settings"));
      String stored =
          bench.sql("select state || ' ' || records from spillway.job order by job_order desc");
      Say.line(
          "The job: %s records in %s s",
          stored,
          bench.sql(
              "select round(extract(epoch from finished - submitted), 1) from spillway.job order by job_order desc"));
      return stored.equals("done " + records) ? 0 : 1;
    }
  }

  private void time(String job, List<String> pages) throws IOException, InterruptedException {
    Map<String, List<Long>> millis = new TreeMap<>();
    while (!hasEnded(job)) {
      for (String page : pages) {
        long startedAt = System.nanoTime();
        send(to(page));
        millis
            .computeIfAbsent(page, unused -> new ArrayList<>())
            .add((System.nanoTime() - startedAt) / 1_000_000);
        Thread.sleep(BETWEEN_PAGES_MILLIS);
      }
    }
    millis.forEach(
        (page, times) -> {
          Collections.sort(times);
          Say.line(
              "%-20s %3d times: median %4d ms, longest %4d ms",
              page, times.size(), times.get(times.size() / 2), times.get(times.size() - 1));
        });
  }

  private String submit(Path xml) throws IOException, InterruptedException {
    return String.valueOf(
        ((Assoc)
                Json.parse(
                    send(
                        to("/api/v1/jobs?mapping=catalog")
                            .header("Content-Type", "application/xml")
                            .POST(HttpRequest.BodyPublishers.ofFile(xml)))))
            .get("job"));
  }

  private boolean hasEnded(String job) throws IOException, InterruptedException {
    return ((Assoc) Json.parse(send(to("/api/v1/jobs/" + job)))).get("finished") instanceof String;
  }

  private HttpRequest.Builder to(String path) {
    return HttpRequest.newBuilder(URI.create(link).resolve(path))
        .header("Authorization", "Bearer " + link.replaceFirst(".*token=", ""));
  }

  private String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> answer = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() > 299) {
      throw new IOException(answer.uri() + ": " + answer.statusCode() + " " + answer.body());
    }
    return answer.body();
  }
}
