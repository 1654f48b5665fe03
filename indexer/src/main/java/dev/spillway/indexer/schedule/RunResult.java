package dev.spillway.indexer.schedule;

import java.time.Instant;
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
}
