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
import java.util.function.ToLongBiFunction;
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
    if (!marks.isEmpty()) {
      lock();
    }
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
    if (!marks.isEmpty()) {
      handle.execute(
          """
          update spillway.mark set high_water = u.high_water, closed = u.closed = 1 from unnest(?, ?, ?, ?) u (split, partition, high_water, closed)
          where job_id = ? and attempt = ? and mark.split = u.split and mark.partition = u.partition
          """,
          column((key, mark) -> key.split()),
          column((key, mark) -> key.partition()),
          column((key, mark) -> mark.highWater),
          column((key, mark) -> mark.closed ? 1 : 0),
          job.id(),
          job.attempt());
    }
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

  private void lock() {
    handle
        .select(
            """
            insert into spillway.mark as mark (job_id, attempt, split, partition) select ?, ?, * from unnest(?, ?)
            on conflict (job_id, attempt, split, partition) do update set closed = mark.closed
            returning split, partition, high_water, closed
            """,
            job.id(),
            job.attempt(),
            column((key, mark) -> key.split()),
            column((key, mark) -> key.partition()))
        .reduceResultSet(
            marks,
            (all, row, context) -> {
              Mark mark = requireNonNull(all.get(new Key(row.getInt(1), row.getInt(2))));
              mark.highWater = row.getLong(3);
              mark.closed = row.getBoolean(4);
              return all;
            });
  }

  private long[] column(ToLongBiFunction<Key, Mark> part) {
    return marks.entrySet().stream()
        .mapToLong(entry -> part.applyAsLong(entry.getKey(), entry.getValue()))
        .toArray();
  }
}
