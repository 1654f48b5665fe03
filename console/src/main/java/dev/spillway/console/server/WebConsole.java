package dev.spillway.console.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.console.api.Api;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.Guard;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Problem;
import dev.spillway.console.http.Route;
import dev.spillway.console.http.Token;
import dev.spillway.console.page.Pages;
import dev.spillway.indexer.json.Json;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the pages and the API until it is closed. */
public final class WebConsole implements AutoCloseable {
  /** So many questions are put to the database at once. */
  public static final int CONNECTIONS = 8;

  private static final Logger LOG = LoggerFactory.getLogger(WebConsole.class);
  private static final int USUAL_PORT = 8420;
  private static final int THREADS = 64;

  private final Settings settings;
  private final Token token;
  private final Javalin server;

  public WebConsole(Backend backend) throws IOException {
    this.settings = backend.host().settings();
    this.token = Token.of(settings);
    Guard guard = new Guard(token, backend.engine().clock());
    this.server =
        Javalin.create(
            config -> {
              tune(config);
              config.routes.before(context -> guard.check(new Call(context)));
              routes(backend, guard)
                  .forEach(
                      route ->
                          config.routes.addHttpHandler(
                              HandlerType.findOrDefault(route.method()),
                              route.path(),
                              context -> route.handler().answer(new Call(context))));
              config.routes.exception(Exception.class, WebConsole::explain);
              config.routes.exception(HttpResponseException.class, WebConsole::explain);
            });
    server.start();
  }

  /** Every route that there is. */
  public static List<Route> routes(Backend backend, Guard guard) {
    return Stream.of(
            List.of(
                Route.get(
                    "/healthz",
                    call -> call.send("text/plain", health(backend.host().outages().awaited()))),
                Route.get(
                    "/metrics",
                    call -> call.send("text/plain; version=0.0.4", backend.host().metrics().get())),
                Route.get("/assets/{file}", Assets::serve)),
            Pages.routes(backend, guard),
            Api.routes(backend))
        .flatMap(List::stream)
        .toList();
  }

  /** Opens the console. A token that the user has set is left out, as every secret setting is. */
  public String link() {
    String host =
        settings.get(KnownSettings.CONSOLE_HOST).replaceFirst("^(0\\.0\\.0\\.0|::)$", "127.0.0.1");
    String start = "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + server.port();
    return settings.get(KnownSettings.CONSOLE_TOKEN).isEmpty()
        ? Links.to(start + "/login", "token", token.secret())
        : start + "/login";
  }

  @Override
  public void close() {
    server.stop();
  }

  private void tune(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    QueuedThreadPool threads = new QueuedThreadPool(THREADS, 4);
    threads.setName("console");
    config.jetty.threadPool = threads;
    // The name of a category or mapping may have a slash or a percent sign. Routes match the path
    // as it was sent.
    config.jetty.modifyHttpConfiguration(
        http ->
            http.setUriCompliance(
                UriCompliance.DEFAULT.with(
                    "names",
                    UriCompliance.Violation.AMBIGUOUS_PATH_SEPARATOR,
                    UriCompliance.Violation.AMBIGUOUS_PATH_ENCODING,
                    UriCompliance.Violation.SUSPICIOUS_PATH_CHARACTERS)));
    config.jetty.modifyServletContextHandler(
        handler -> handler.getServletHandler().setDecodeAmbiguousURIs(true));
    config.jetty.addConnector(this::listen);
  }

  private ServerConnector listen(Server jetty, HttpConfiguration http) {
    ServerConnector connector = new ServerConnector(jetty, 1, 1, new HttpConnectionFactory(http));
    connector.setHost(settings.get(KnownSettings.CONSOLE_HOST));
    int wanted = settings.get(KnownSettings.CONSOLE_PORT);
    String why = "";
    for (int port : wanted == 0 ? List.of(USUAL_PORT, 0) : List.of(wanted)) {
      try {
        connector.setPort(port);
        connector.open();
        return connector;
      } catch (IOException e) {
        why = Failure.reason(requireNonNullElse(e.getCause(), e));
      }
    }
    throw Failure.outside(
        "the console cannot listen on "
            + connector.getHost()
            + ":"
            + wanted
            + ": "
            + why
            + "\nChoose another place with --port, or the settings console.host and console.port.");
  }

  private static String health(List<String> awaited) {
    return (awaited.isEmpty() ? "ok" : "waiting for " + String.join(" and ", awaited)) + "\n";
  }

  private static void explain(Exception thrown, Context context) {
    Call call = new Call(context);
    Problem problem = Problem.of(thrown);
    if (!call.takeBack(thrown)) {
      LOG.warn("the download {} is cut short: {}", call.path(), problem.detail());
      return;
    }
    if (call.path().startsWith("/api/")) {
      call.status(problem.status())
          .send(Problem.TYPE, Json.write(problem.toJson()).getBytes(UTF_8));
    } else {
      Pages.explain(call, problem);
    }
  }
}
