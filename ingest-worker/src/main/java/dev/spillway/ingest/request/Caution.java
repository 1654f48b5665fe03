package dev.spillway.ingest.request;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What guards the tables against a wrong file.
 *
 * @param undoOnFailure whether a job that fails or is cancelled is undone
 * @param maxChanged a job that would change more than this percentage of the records is held; null
 *     for no limit
 */
public record Caution(boolean undoOnFailure, @Nullable BigDecimal maxChanged) {
  public static final Caution NONE = new Caution(false, null);

  /** Reads a percentage; {@code option} names where it was given. */
  public static BigDecimal percent(String option, String text) {
    if (!text.strip().matches("[0-9]{1,6}(\\.[0-9]{1,6})? ?%?")) {
      throw Failure.usage(
          option + " takes a percentage, such as 10 or 0.5, not " + Phrases.quote(text));
    }
    return new BigDecimal(text.replace("%", "").strip());
  }

  /**
   * Fails if there is a limit, since only a process that has the database can measure a job against
   * it.
   */
  public void checkForWorkers() {
    if (maxChanged != null) {
      throw Failure.input(
          "\"max_changed\" does not go with a job for the workers, which have no database\nGive it to a schedule, a watched folder or load.");
    }
  }
}
