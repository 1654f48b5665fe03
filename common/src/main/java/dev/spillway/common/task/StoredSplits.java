package dev.spillway.common.task;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.HashMap;
import java.util.Map;

/**
 * How much of a job the database has.
 *
 * @param whole every split below this number is stored whole
 * @param records for later splits, how many of their first records are stored, or {@link #ALL}
 */
public record StoredSplits(int whole, Map<Integer, Long> records) {
  public static final long ALL = Long.MAX_VALUE;
  public static final StoredSplits NONE = new StoredSplits(0, Map.of());

  /** How many of a split's first records are stored, or {@link #ALL}. */
  public long of(int split) {
    return split < whole ? ALL : records.getOrDefault(split, 0L);
  }

  void writeTo(WireWriter out) {
    out.number(whole)
        .list(
            records.entrySet(), (entry, to) -> to.number(entry.getKey()).number(entry.getValue()));
  }

  static StoredSplits read(WireReader in) {
    int whole = in.smallNumber();
    Map<Integer, Long> records = new HashMap<>();
    in.list(from -> Map.entry(from.smallNumber(), from.number()))
        .forEach(entry -> records.put(entry.getKey(), entry.getValue()));
    return new StoredSplits(whole, records);
  }
}
