package dev.spillway.console.http;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.json.Json;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Why a call fails, with its status. */
public final class Problem extends RuntimeException {
  public static final String TYPE = "application/problem+json";

  private static final Logger LOG = LoggerFactory.getLogger(Problem.class);

  private final int status;
  private final String detail;
  private final Map<String, String> errors;

  public Problem(int status, String detail) {
    this(status, detail, Map.of());
  }

  /** Takes what is wrong with each of some fields. */
  public Problem(int status, String detail, Map<String, String> errors) {
    super(detail);
    this.status = status;
    this.detail = detail;
    this.errors = errors;
  }

  /** What nobody foresaw is logged, and not shown. */
  public static Problem of(Exception thrown) {
    if (thrown instanceof Problem problem) {
      return problem;
    } else if (thrown instanceof HttpResponseException refused) {
      return new Problem(
          refused.getStatus(),
          refused.getStatus() == 405
              ? "this address does not take that method"
              : "there is nothing at this address");
    } else if (thrown instanceof Failure failure) {
      return new Problem(
          switch (failure.blame()) {
            case USAGE, INPUT -> 400;
            case ABSENT -> 404;
            case CONFLICT -> 409;
            case OUTSIDE -> 500;
            case AWAY -> 503;
          },
          failure.getMessage());
    } else if (thrown instanceof KafkaException) {
      return new Problem(503, "Kafka failed: " + Failure.reason(thrown));
    } else if (SqlErrors.passes(thrown)) {
      return new Problem(503, "PostgreSQL is away or busy: " + SqlErrors.message(thrown));
    } else if (SqlErrors.meaning(thrown) == SqlErrors.Meaning.REFUSED_ROW) {
      return new Problem(400, "PostgreSQL refused this: " + SqlErrors.message(thrown));
    } else if (thrown instanceof UnreadableMessage
        || thrown instanceof IOException
        || thrown instanceof UncheckedIOException) {
      return new Problem(500, Failure.reason(thrown));
    }
    LOG.error("a request failed unexpectedly", thrown);
    return new Problem(500, "Spillway failed unexpectedly. Its log says where.");
  }

  public int status() {
    return status;
  }

  public String title() {
    return HttpStatus.forStatus(status).getMessage();
  }

  public String detail() {
    return detail;
  }

  /** As RFC 9457 has it. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json =
        Json.object("type", "about:blank", "title", title(), "status", status, "detail", detail);
    if (!errors.isEmpty()) {
      json.put("errors", errors);
    }
    return json;
  }
}
