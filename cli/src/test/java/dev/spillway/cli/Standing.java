package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A standing command, or a long one, that runs in this process until it is closed. */
final class Standing implements AutoCloseable {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final Invocation invocation;
  private final FutureTask<Integer> status;

  Standing(User user, String... arguments) {
    this.invocation = new Invocation(Map.copyOf(user.environment), new Terminal(out, err, false));
    this.status = new FutureTask<>(() -> Spillway.run(invocation, arguments));
    new Thread(status, arguments[0]).start();
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(50)).until(condition);
  }

  String log() {
    return err.toString(UTF_8);
  }

  /** The link to its console, once that is there. */
  String link() {
    until(() -> out.toString(UTF_8).endsWith("\n") || status.isDone());
    assertThat(out.toString(UTF_8)).as(log()).startsWith("The console is at http");
    return out.toString(UTF_8).strip().replaceFirst(".* ", "");
  }

  int status() throws ExecutionException, InterruptedException {
    return status.get();
  }

  /** The status and the body of an answer from its port. */
  String get(String path) throws IOException, InterruptedException {
    until(() -> log().contains("/metrics"));
    Matcher url = Pattern.compile("(http://\\S+)/metrics").matcher(log());
    assertThat(url.find()).isTrue();
    HttpResponse<String> answer =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create(url.group(1) + path)).build(),
                HttpResponse.BodyHandlers.ofString());
    return answer.statusCode() + " " + answer.body();
  }

  long metric(String name) throws IOException, InterruptedException {
    String line =
        get("/metrics")
            .lines()
            .filter(each -> each.startsWith(name + " "))
            .findFirst()
            .orElseThrow();
    return (long) Double.parseDouble(line.substring(name.length() + 1));
  }

  /** Does what a signal does. */
  void stop() {
    invocation.abandon();
    until(status::isDone);
  }

  @Override
  public void close() {
    stop();
  }
}
