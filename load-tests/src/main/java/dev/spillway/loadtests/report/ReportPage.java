package dev.spillway.loadtests.report;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;

/** A report as one page that needs no script and no other file. All text goes in as text. */
final class ReportPage {
  private static final String STYLE =
      """
      :root { color-scheme: light dark; --bar: #2f7fd1; --rule: #8885; }
      body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
      h2 { margin: 2rem 0 .5rem; } h3 { font-size: 1rem; margin: .5rem 0; }
      table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
      th, td { padding: .2rem .5rem; text-align: right; white-space: nowrap; }
      th:first-child { text-align: left; } tbody th { font-weight: normal; }
      .figures tr { border-bottom: 1px solid var(--rule); } .wrong { color: #d22; font-weight: bold; }
      .row { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); gap: 0 2rem; }
      .track { width: 100%; } .bar { background: var(--bar); height: .9rem; min-width: 1px; }
      svg { overflow: visible; } svg text { fill: currentColor; font-size: 12px; }
      polyline { fill: none; stroke: var(--bar); stroke-width: 2; } polyline.axes { stroke: var(--rule); }
      """;
  private static final int WIDTH = 280;
  private static final int HEIGHT = 110;

  private final Report report;
  private final Document page = Document.createShell("");

  ReportPage(Report report) {
    this.report = report;
  }

  String html() {
    page.child(0).attr("lang", "en");
    page.head().appendElement("meta").attr("charset", "utf-8");
    page.head()
        .appendElement("meta")
        .attr("name", "viewport")
        .attr("content", "width=device-width");
    page.title("Spillway load test");
    page.head().appendElement("style").appendChild(new DataNode(STYLE));
    Element body = page.body();
    body.appendElement("h1").text("Spillway load test");
    body.appendElement("p")
        .text(
            format(
                "Spillway %s, %s, seed %d. Tested: %s. Run from: %s.",
                report.version(),
                report.started(),
                report.seed(),
                report.target(),
                report.machine()));
    figures(body.appendElement("table").addClass("figures"));
    Element rates = body.appendElement("div").addClass("row");
    bars(
        rates,
        "MB a second",
        report.workloads(),
        Report.Result::name,
        Report.Result::megabytesPerSecond);
    bars(
        rates,
        "Records a second",
        report.workloads(),
        Report.Result::name,
        Report.Result::recordsPerSecond);
    for (Report.Result result : report.workloads()) {
      body.appendElement("h2").text(result.name());
      Element charts = body.appendElement("div").addClass("row");
      progress(charts.appendElement("div"), result);
      bars(charts, "CPU seconds", result.processes(), Report.Usage::name, Report.Usage::cpuSeconds);
      bars(
          charts,
          "Peak memory, MB",
          result.processes().stream().filter(usage -> usage.peakMegabytes() != null).toList(),
          Report.Usage::name,
          usage -> requireNonNull(usage.peakMegabytes()));
    }
    return "<!doctype html>\n" + page.outerHtml();
  }

  private void figures(Element table) {
    Element head = table.appendElement("thead").appendElement("tr");
    Stream.of(
            "Workload",
            "Records",
            "MB",
            "Seconds",
            "MB/s",
            "Records/s",
            "Visible, p50 s",
            "p99 s",
            "Stored")
        .forEach(title -> head.appendElement("th").text(title));
    Element rows = table.appendElement("tbody");
    for (Report.Result result : report.workloads()) {
      Element row = rows.appendElement("tr");
      row.appendElement("th").text(result.name());
      row.appendElement("td").text(format("%,d", result.records()));
      DoubleStream.of(
              result.bytes() / 1e6,
              result.seconds(),
              result.megabytesPerSecond(),
              result.recordsPerSecond(),
              result.latencyP50(),
              result.latencyP99())
          .forEach(figure -> row.appendElement("td").text(rounded(figure)));
      row.appendElement("td")
          .text(result.correct() ? "right" : "WRONG")
          .addClass(result.correct() ? "right" : "wrong");
    }
  }

  private static <T> void bars(
      Element row,
      String title,
      List<T> items,
      Function<T, String> name,
      ToDoubleFunction<T> value) {
    if (items.isEmpty()) {
      return;
    }
    Element chart = row.appendElement("div");
    chart.appendElement("h3").text(title);
    Element rows = chart.appendElement("table").appendElement("tbody");
    double largest = items.stream().mapToDouble(value).reduce(Double.MIN_NORMAL, Math::max);
    for (T item : items) {
      Element line = rows.appendElement("tr");
      line.appendElement("th").text(name.apply(item));
      line.appendElement("td")
          .addClass("track")
          .appendElement("div")
          .addClass("bar")
          .attr("style", format("width: %.1f%%", 100 * value.applyAsDouble(item) / largest));
      line.appendElement("td").text(rounded(value.applyAsDouble(item)));
    }
  }

  private static void progress(Element chart, Report.Result result) {
    chart.appendElement("h3").text("Records visible");
    Element svg =
        chart.appendElement("svg").attr("width", "" + WIDTH).attr("height", "" + (HEIGHT + 20));
    svg.attr("role", "img").attr("aria-label", "Records visible over time");
    svg.appendElement("polyline")
        .addClass("axes")
        .attr("points", format("0,0 0,%1$d %2$d,%1$d", HEIGHT, WIDTH));
    String points =
        result.progress().stream()
            .map(
                point ->
                    format(
                        "%.1f,%.1f",
                        WIDTH * point.seconds() / result.seconds(),
                        HEIGHT * (1 - (double) point.records() / result.records())))
            .collect(joining(" "));
    svg.appendElement("polyline").attr("points", "0," + HEIGHT + " " + points);
    svg.appendElement("text").attr("x", "6").attr("y", "10").text(format("%,d", result.records()));
    svg.appendElement("text")
        .attr("x", "" + WIDTH)
        .attr("y", "" + (HEIGHT + 16))
        .attr("text-anchor", "end")
        .text(rounded(result.seconds()) + " s");
  }

  /** Three digits are more than a repeat would confirm. */
  private static String rounded(double figure) {
    return format(
        figure >= 100 ? "%,.0f" : figure >= 10 ? "%.1f" : figure >= 1 ? "%.2f" : "%.3f", figure);
  }

  private static String format(String pattern, Object... values) {
    return new Formatter(Locale.ROOT).format(pattern, values).toString();
  }
}
