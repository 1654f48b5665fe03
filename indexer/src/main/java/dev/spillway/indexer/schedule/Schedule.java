package dev.spillway.indexer.schedule;

import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a user has asked to be imported, and when.
 *
 * @param request that of each job, but for its source
 * @param sync whether a change has all files read, and what none of them mentions deleted
 * @param keepGoing whether the files after one that has failed are still taken
 * @param nextRun null while it is paused
 */
public record Schedule(
    String name,
    String source,
    String request,
    String cron,
    ZoneId zone,
    boolean sync,
    boolean keepGoing,
    @Nullable Instant nextRun) {
  public boolean undoOnFailure() {
    return Boolean.TRUE.equals(((Assoc) Json.parse(request)).get("undo_on_failure"));
  }

  /** The percentage above which a file is held, if there is one. */
  public Optional<String> maxChanged() {
    return ((Assoc) Json.parse(request)).get("max_changed") instanceof String percent
        ? Optional.of(percent)
        : Optional.empty();
  }

  public Map<String, @Nullable Object> toJson(Optional<RunResult> last) {
    return Json.object(
        "name",
        name,
        "source",
        source,
        "cron",
        cron,
        "zone",
        zone.getId(),
        "sync",
        sync,
        "keep_going",
        keepGoing,
        "undo_on_failure",
        undoOnFailure(),
        "max_changed",
        maxChanged().orElse(null),
        "paused",
        nextRun == null,
        "next",
        nextRun,
        "last",
        last.map(RunResult::toJson).orElse(null));
  }
}
