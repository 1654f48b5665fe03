package dev.spillway.indexer.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobRef;
import java.util.Comparator;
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
  private final String job;
  private final Map<Key, Mark> marks =
      new TreeMap<>(Comparator.comparingInt(Key::split).thenComparingInt(Key::partition));

  /** Locks the marks of some batches of a job, always in the same order. */
  public Marks(Handle handle, JobRef job, List<Batch> batches) {
    this.handle = handle;
    this.job = job.id();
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
                "update spillway.mark set high_water = ?, closed = ? where job_id = ? and split = ? and partition = ?",
                mark.highWater,
                mark.closed,
                job,
                key.split(),
                key.partition()));
  }

  private void lock(Key key, Mark mark) {
    Map.Entry<Long, Boolean> stored =
        handle
            .select(
                """
            insert into spillway.mark as mark (job_id, split, partition) values (?, ?, ?)
            on conflict (job_id, split, partition) do update set closed = mark.closed
            returning high_water, closed
            """,
                job,
                key.split(),
                key.partition())
            .map((row, context) -> Map.entry(row.getLong(1), row.getBoolean(2)))
            .one();
    mark.highWater = stored.getKey();
    mark.closed = stored.getValue();
  }
}
