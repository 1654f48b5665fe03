package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a job is allowed, and asked, to do besides loading its records.
 *
 * @param syncShare the percentage of a collection that the job may delete for not being mentioned
 *     in it, or {@link #NO_SYNC}
 * @param syncSince earlier jobs whose collections it also synchronises, with spaces between them. A
 *     mention by any job from the first of them on keeps a node. Empty for this job alone.
 * @param replayOf the job whose rejects these records are, and whose stamps they take; else empty
 * @param feed null unless the job loads into a feed
 * @param ordered whether its records are stored one after the other, and only after all earlier
 *     jobs on its collections
 * @param skipUnchanged whether a record that is as it was last time leaves its rows alone
 * @param history for how many jobs of its mapping the values that it replaces are kept
 * @param undoOnFailure whether it is undone if it fails or is cancelled
 */
public record JobRules(
    long maxRejects,
    int syncShare,
    String syncSince,
    String replayOf,
    boolean ordered,
    @Nullable FeedVersion feed,
    boolean skipUnchanged,
    int history,
    boolean undoOnFailure) {
  public JobRules(long maxRejects, int syncShare, String syncSince, String replayOf) {
    this(maxRejects, syncShare, syncSince, replayOf, false, null, false, 0, false);
  }

  public JobRules undoneOnFailure(boolean wanted) {
    return new JobRules(
        maxRejects, syncShare, syncSince, replayOf, ordered, feed, skipUnchanged, history, wanted);
  }

  /** Adds what the mapping says. A job that may have to be undone keeps its history in any case. */
  public JobRules forMapping(
      @Nullable FeedVersion version, boolean inOrder, boolean skips, int jobsKept) {
    return new JobRules(
        maxRejects,
        syncShare,
        syncSince,
        replayOf,
        inOrder,
        version,
        skips,
        Math.max(jobsKept, undoOnFailure ? 1 : 0),
        undoOnFailure);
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
    out.number(maxRejects)
        .number(syncShare - NO_SYNC)
        .text(syncSince)
        .text(replayOf)
        .flag(ordered)
        .flag(feed != null);
    if (feed != null) {
      out.text(feed.name()).number(feed.id());
    }
    out.flag(skipUnchanged).number(history).flag(undoOnFailure);
  }

  public static JobRules read(WireReader in) {
    return new JobRules(
        in.number(),
        in.smallNumber() + NO_SYNC,
        in.text(),
        in.text(),
        in.flag(),
        in.format() > 1 && in.flag() ? new FeedVersion(in.text(), in.number()) : null,
        in.format() > 1 && in.flag(),
        in.format() > 1 ? in.smallNumber() : 0,
        in.format() > 1 && in.flag());
  }
}
