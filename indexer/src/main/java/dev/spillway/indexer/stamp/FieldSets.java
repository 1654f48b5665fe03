package dev.spillway.indexer.stamp;

import dev.spillway.common.row.RecordKind;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;

/** The table of field sets, as far as this process has met them. Several threads may share it. */
public final class FieldSets {
  private static final int MOST_KEPT = 10_000;

  private final Map<RecordKind, FieldSet> stored = new ConcurrentHashMap<>();
  private final Map<Long, FieldSet> byId = new ConcurrentHashMap<>();

  /** Stores those of some kinds, outside any transaction, so that no writer waits for another's. */
  public void register(Handle handle, List<RecordKind> kinds) {
    if (stored.size() + byId.size() > MOST_KEPT) {
      forget();
    }
    for (RecordKind kind : kinds) {
      if (!stored.containsKey(kind)) {
        stored.put(kind, store(handle, Fields.of(kind)));
      }
    }
  }

  /** A server that comes back after an outage may have lost its last commits. */
  public void forget() {
    stored.clear();
    byId.clear();
  }

  /** That of a kind which has been registered. */
  public FieldSet of(RecordKind kind) {
    FieldSet known = stored.get(kind);
    return known != null ? known : FieldSet.of(Fields.of(kind));
  }

  FieldSet store(Handle handle, Set<String> fields) {
    FieldSet set = FieldSet.of(fields);
    handle.execute(
        "insert into spillway.field_set values (?, ?) on conflict do nothing",
        set.id(),
        fields.stream().sorted().toArray(String[]::new));
    byId.put(set.id(), set);
    return set;
  }

  Optional<FieldSet> find(Handle handle, long id) {
    FieldSet known = byId.get(id);
    if (known != null) {
      return Optional.of(known);
    }
    Optional<FieldSet> found =
        handle
            .select("select fields from spillway.field_set where id = ?", id)
            .map((row, context) -> FieldSet.of(Set.of((String[]) row.getArray(1).getArray())))
            .findFirst();
    found.ifPresent(set -> byId.put(id, set));
    return found;
  }
}
