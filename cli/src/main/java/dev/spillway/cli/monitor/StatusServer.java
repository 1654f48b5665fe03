package dev.spillway.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Outages;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Serves /metrics, /healthz and /readyz. A process that waits for a service is healthy, since
 * starting it again would not help, but it is not ready.
 */
public final class StatusServer implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final String host;
  private final PrometheusMetrics metrics;
  private final Outages outages;
  private volatile boolean started;

  public StatusServer(String host, int port, PrometheusMetrics metrics, Outages outages) {
    this.host = host;
    this.metrics = metrics;
    this.outages = outages;
    try {
      this.server = HttpServer.create(new InetSocketAddress(host, port), 0);
    } catch (IOException e) {
      throw Failure.outside(
          "cannot listen on "
              + host
              + ":"
              + port
              + ": "
              + Failure.reason(e)
              + "\nChoose another with the settings metrics.host and metrics.port.");
    }
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  public String url() {
    return "http://"
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + server.getAddress().getPort();
  }

  /** Says that the process's roles are at work. */
  public void started() {
    started = true;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      List<String> awaited = outages.awaited();
      String state =
          !awaited.isEmpty()
              ? "waiting for " + String.join(" and ", awaited)
              : started ? "ok" : "starting";
      switch (exchange.getRequestURI().getPath()) {
        case "/metrics" -> send(exchange, 200, metrics.scrape());
        case "/healthz" -> send(exchange, 200, state + "\n");
        case "/readyz" -> send(exchange, state.equals("ok") ? 200 : 503, state + "\n");
        default -> send(exchange, 404, "There are /metrics, /healthz and /readyz.\n");
      }
    }
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = exchange.getRequestMethod().equals("HEAD") ? new byte[0] : text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    exchange.getResponseBody().write(body);
  }
}
