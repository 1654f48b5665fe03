package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobRules;
import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.database.DryRunConnection;
import dev.spillway.indexer.extended.ExtendedIndexes;
import dev.spillway.indexer.history.Expiry;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** What is done in a job's last transaction, once all its records are stored. */
final class JobEnd {
  private JobEnd() {}

  static void run(Writing writing, JobStatus status) {
    Handle handle = writing.handle();
    RunningJob job = writing.job();
    Counts counts = status.counts();
    if (counts.get(Counts.Outcome.SUPERSEDED) > 0
        && counts.get(Counts.Outcome.SUPERSEDED) + status.rejected() == status.records()) {
      job.warn(Warnings.ALL_SUPERSEDED, 1);
    }
    if (counts.get(Counts.Outcome.UNCHANGED) > 0) {
      warnOfMissedCollections(handle, job);
    }
    if (job.ref().rules().skipUnchanged() && status.records() >= Unchanged.MANY) {
      Touches.fold(handle);
    }
    if (status.records() > 0 && !job.ref().contentHash().isEmpty()) {
      new Leftovers(writing).replace();
    }
    List<String> synced =
        job.ref().rules().syncShare() == JobRules.NO_SYNC ? List.of() : new Sync(writing).run();
    new Parents(writing, synced).resolve();
    if (status.records() > 0 && !DryRunConnection.isOf(handle)) {
      Expiry.afterJob(handle, job.folderId());
      buildIndexes(handle, job.ref().id()).forEach(refusal -> job.warn(refusal, 1));
    }
    if (!job.ref().contentHash().isEmpty()) {
      // This comes last, since the ends of the feed's other jobs may wait from here on.
      new Deletes(writing).deleteEmptyGroups(!synced.isEmpty());
    }
  }

  /** Builds the indexes that the job's categories lack, and returns why some could not be. */
  static List<String> buildIndexes(Handle handle, String job) {
    return Stream.concat(
            Indexes.buildAfter(handle, job).stream(),
            ExtendedIndexes.buildAfter(handle, job).stream())
        .toList();
  }

  /**
   * A delete that finds no node counts as unchanged. Where the collection has never had one, its
   * name is mostly a slip.
   */
  private static void warnOfMissedCollections(Handle handle, RunningJob job) {
    handle
        .select(
            """
            select name from spillway.job, unnest(collections) name
            where id = ? and not exists (select from spillway.id_range where collection = name offset 0)
              and exists (select from spillway.tombstone where collection = name and job_order = ? offset 0)
            """,
            job.ref().id(),
            job.order())
        .mapTo(String.class)
        .forEach(
            collection ->
                job.warn(
                    "the records that delete found nothing, since the collection "
                        + Phrases.quote(collection)
                        + " has no nodes\nGive their entry the \"collection\" of the entry that stores.",
                    1));
  }
}
