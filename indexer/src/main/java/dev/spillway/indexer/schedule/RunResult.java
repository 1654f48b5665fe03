package dev.spillway.indexer.schedule;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a run went.
 *
 * @param state running, done or failed
 * @param jobs how many it has seen to their end
 */
public record RunResult(
    Instant started, String state, int jobs, long rejected, @Nullable String error) {
  public boolean hasFailed() {
    return state.equals("failed");
  }

  /** As in "done, with 2 jobs". */
  public String describe() {
    return switch (state) {
      case "failed" -> "failed: " + error;
      case "done" ->
          jobs == 0
              ? "done, with nothing to take"
              : "done, with "
                  + Phrases.count(jobs, "job")
                  + (rejected > 0 ? " and " + Phrases.count(rejected, "reject") : "");
      default -> state;
    };
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "started", started, "state", state, "jobs", jobs, "rejected", rejected, "error", error);
  }
}
