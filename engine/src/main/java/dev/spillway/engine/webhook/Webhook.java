package dev.spillway.engine.webhook;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.job.JobListener;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.schedule.Endings;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Posts each ending at least once. Any number of processes may, and share the endings. */
public final class Webhook {
  private static final Logger LOG = LoggerFactory.getLogger(Webhook.class);
  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

  /** The answers that are about one ending, which would be refused again and hold up the others. */
  private static final Set<Integer> REFUSALS = Set.of(400, 413, 422);

  private final URI url;
  private final Endings endings;
  private final Clock clock;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE).build();
  private Duration pause = Duration.ZERO;
  private Instant nextTry = Instant.MIN;

  private Webhook(URI url, EngineContext context) {
    this.clock = context.clock();
    this.url = url;
    this.endings = new Endings(context.database());
  }

  /** The webhook of some settings, if they have one. */
  public static Optional<Webhook> of(EngineContext context) {
    String url = context.settings().get(KnownSettings.WEBHOOK_URL);
    try {
      return url.isEmpty()
          ? Optional.empty()
          : Optional.of(
              new Webhook(HttpRequest.newBuilder(URI.create(url)).build().uri(), context));
    } catch (IllegalArgumentException e) {
      throw Failure.usage(KnownSettings.WEBHOOK_URL.key() + " is no possible URL");
    }
  }

  /** Posts what is due, for a process that is about to end. */
  public static void deliverNow(EngineContext context, JobListener listener) {
    of(context).flatMap(Webhook::deliver).ifPresent(why -> listener.warning("warning: " + why));
  }

  /** Goes on posting, for a standing process. */
  public Loop start() {
    return new Loop("webhook", TICK, this::step).start();
  }

  /** Posts all that has not been, and returns why it could not, if so. */
  private Optional<String> deliver() {
    try {
      boolean more = true;
      while (more) {
        more = endings.tellNext(this::post);
      }
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of("cannot post to the webhook: " + Failure.reason(e));
    }
  }

  private void step() {
    try {
      if (clock.instant().isAfter(nextTry)) {
        Optional<String> failure = deliver();
        failure.filter(first -> pause.isZero()).ifPresent(why -> LOG.warn("{}; trying again", why));
        pause =
            failure.isEmpty()
                ? Duration.ZERO
                : Collections.min(List.of(pause.multipliedBy(2).plus(TICK), LONGEST_PAUSE));
        nextTry = clock.instant().plus(pause);
      }
    } catch (RuntimeException e) {
      if (!SqlErrors.passes(e)) {
        throw e;
      }
    }
  }

  private void post(String json) throws IOException {
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .timeout(PATIENCE)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json))
            .build();
    try {
      // The time-out ends with the headers, so the body is not waited for.
      HttpResponse<InputStream> answer =
          client.send(request, HttpResponse.BodyHandlers.ofInputStream());
      answer.body().close();
      if (REFUSALS.contains(answer.statusCode())) {
        LOG.warn("the webhook refused an ending with status {}", answer.statusCode());
      } else if (answer.statusCode() / 100 != 2) {
        throw new IOException("it answers with status " + answer.statusCode());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
