package dev.spillway.indexer.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.StoredSplits;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/**
 * The high-water marks that make every record count once. A mark's row is locked from the moment it
 * is read, and moves in the transaction that writes the records under it.
 */
public final class Marks {
  private record Key(int split, int partition) {}

  private static final class Mark {
    long highWater;
    boolean closed;
  }

  private final Handle handle;
  private final Ticket job;
  private final Map<Key, Mark> marks =
      new TreeMap<>(Comparator.comparingInt(Key::split).thenComparingInt(Key::partition));

  /** Locks the marks of some batches of a job, always in the same order. */
  public Marks(Handle handle, JobRef job, List<Batch> batches) {
    this.handle = handle;
    this.job = job.ticket();
    batches.forEach(batch -> marks.put(new Key(batch.split(), batch.partition()), new Mark()));
    marks.forEach(this::lock);
  }

  /**
   * Moves a batch's mark over it, and returns the number above which its records are new. Returns
   * nothing for a batch that is all old, or that comes after a gap: its split will be sent again.
   */
  public OptionalLong admit(Batch batch) {
    Mark mark = requireNonNull(marks.get(new Key(batch.split(), batch.partition())));
    long before = mark.highWater;
    if (mark.closed
        || batch.after() > before
        || (batch.upTo() <= before && batch.closing() == null)) {
      return OptionalLong.empty();
    }
    mark.highWater = Math.max(before, batch.upTo());
    mark.closed = batch.closing() != null;
    return OptionalLong.of(before);
  }

  public void save() {
    marks.forEach(
        (key, mark) ->
            handle.execute(
                "update spillway.mark set high_water = ?, closed = ? where job_id = ? and attempt = ? and split = ? and partition = ?",
                mark.highWater,
                mark.closed,
                job.id(),
                job.attempt(),
                key.split(),
                key.partition()));
  }

  /** For each split, how far all its partitions have come. */
  static StoredSplits storedSplits(Handle handle, Ticket job) {
    Map<Integer, Long> records = new HashMap<>();
    handle
        .select(
            """
            select split, coalesce(min(high_water) filter (where not closed), ?)
            from spillway.mark join spillway.job on job.id = mark.job_id
            where job_id = ? and mark.attempt = ?
            group by split, partitions having count(*) = partitions
            """,
            StoredSplits.ALL,
            job.id(),
            job.attempt())
        .map((row, context) -> Map.entry(row.getInt(1), row.getLong(2)))
        .forEach(split -> records.put(split.getKey(), split.getValue()));
    int whole = 0;
    while (records.remove(whole, StoredSplits.ALL)) {
      whole++;
    }
    return new StoredSplits(whole, records);
  }

  private void lock(Key key, Mark mark) {
    Map.Entry<Long, Boolean> stored =
        handle
            .select(
                """
            insert into spillway.mark as mark (job_id, attempt, split, partition) values (?, ?, ?, ?)
            on conflict (job_id, attempt, split, partition) do update set closed = mark.closed
            returning high_water, closed
            """,
                job.id(),
                job.attempt(),
                key.split(),
                key.partition())
            .map((row, context) -> Map.entry(row.getLong(1), row.getBoolean(2)))
            .one();
    mark.highWater = stored.getKey();
    mark.closed = stored.getValue();
  }
}
