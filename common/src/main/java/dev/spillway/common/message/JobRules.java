package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * What a job is allowed, and asked, to do besides loading its records.
 *
 * @param syncShare the percentage of a collection that the job may delete for not being mentioned
 *     in it, or {@link #NO_SYNC}
 * @param syncSince earlier jobs whose collections it also synchronises, with spaces between them. A
 *     mention by any job from the first of them on keeps a node. Empty for this job alone.
 * @param replayOf the job whose rejects these records are, and whose stamps they take; else empty
 * @param ordered whether its records are stored one after the other, and only after all earlier
 *     jobs on its collections
 */
public record JobRules(
    long maxRejects, int syncShare, String syncSince, String replayOf, boolean ordered) {
  public JobRules(long maxRejects, int syncShare, String syncSince, String replayOf) {
    this(maxRejects, syncShare, syncSince, replayOf, false);
  }

  public JobRules inOrder(boolean wanted) {
    return new JobRules(maxRejects, syncShare, syncSince, replayOf, wanted);
  }

  /** The jobs in {@link #syncSince}. */
  public List<String> syncedWith() {
    return syncSince.isBlank() ? List.of() : List.of(syncSince.strip().split("\\s+"));
  }

  public static final int NO_SYNC = -1;

  public static JobRules plain(long maxRejects) {
    return new JobRules(maxRejects, NO_SYNC, "", "");
  }

  public void writeTo(WireWriter out) {
    out.number(maxRejects).number(syncShare - NO_SYNC).text(syncSince).text(replayOf).flag(ordered);
  }

  public static JobRules read(WireReader in) {
    return new JobRules(in.number(), in.smallNumber() + NO_SYNC, in.text(), in.text(), in.flag());
  }
}
