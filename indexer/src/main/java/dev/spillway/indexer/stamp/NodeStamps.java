package dev.spillway.indexer.stamp;

import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.json.Json;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The records and edits that a node's fields come from. A field belongs to the newest record that
 * sets it, unless it has been edited by hand since that record's job was submitted. So records give
 * the same node in whichever order they arrive.
 *
 * <p>The newest record is in the node's columns {@code job_order}, {@code job_offset} and {@code
 * field_set}. All else is in its column {@code stamps}, which is null for the usual node that one
 * kind of record keeps up:
 *
 * <pre>{"writes": [[field set, job order, offset], …], "edits": {field: microseconds}, "shares": …}
 * </pre>
 *
 * <p>If {@link Mentions} has newer stamps than the row, the newest is that of {@code field_set}.
 */
public final class NodeStamps {
  /**
   * One record that has reached the node.
   *
   * @param bare whether only its stamp is known, since a later one has set all its fields
   */
  record Write(FieldSet set, Stamp stamp, boolean bare) {
    Write(FieldSet set, Stamp stamp) {
      this(set, stamp, false);
    }
  }

  /** The newest first. */
  private final List<Write> writes = new ArrayList<>(2);

  private Map<String, Instant> edits = Map.of();

  /** What {@link Shares} keeps. */
  private Assoc shares = new Assoc();

  /** Marks some fields of a loaded node as edited by hand just now. */
  public static void noteEdit(Handle handle, long node, Collection<String> fields) {
    if (!fields.isEmpty()) {
      handle.execute(
          """
          update spillway.node set stamps = coalesce(stamps, '{}') || jsonb_build_object('edits', coalesce(stamps -> 'edits', '{}')
            || (select jsonb_object_agg(field, (extract(epoch from now()) * 1000000)::bigint) from unnest(?) field))
          where id = ? and collection is not null
          """,
          fields.toArray(String[]::new),
          node);
    }
  }

  static NodeStamps read(
      Handle handle, FieldSets sets, Write inRow, @Nullable String json, NodeMentions mentions) {
    NodeStamps stamps = new NodeStamps();
    boolean mentionedSince = inRow.stamp().isBefore(mentions.newest());
    stamps.writes.add(mentionedSince ? new Write(inRow.set(), mentions.newest()) : inRow);
    if (json != null && Json.parse(json) instanceof Assoc stored) {
      for (Object write : stored.get("writes") instanceof List<?> earlier ? earlier : List.of()) {
        long[] numbers =
            ((List<?>) write).stream().mapToLong(number -> ((Number) number).longValue()).toArray();
        sets.find(handle, numbers[0])
            .ifPresent(set -> stamps.writes.add(new Write(set, new Stamp(numbers[1], numbers[2]))));
      }
      if (stored.get("edits") instanceof Assoc edited) {
        stamps.edits = new HashMap<>();
        edited
            .asMap()
            .forEach(
                (field, micros) ->
                    stamps.edits.put(
                        (String) field,
                        Instant.EPOCH.plus(((Number) micros).longValue(), ChronoUnit.MICROS)));
      }
      stamps.shares = stored.get("shares") instanceof Assoc kept ? kept : stamps.shares;
    }
    stamps.addBare(inRow.stamp());
    mentions.stamps().forEach(stamps::addBare);
    return stamps;
  }

  private void addBare(Stamp stamp) {
    int place = placeOf(stamp);
    if (place == writes.size() || !writes.get(place).stamp().equals(stamp)) {
      writes.add(place, new Write(writes.get(0).set(), stamp, true));
    }
  }

  private int placeOf(Stamp stamp) {
    int place = 0;
    while (place < writes.size() && stamp.isBefore(writes.get(place).stamp())) {
      place++;
    }
    return place;
  }

  public Stamp newest() {
    return writes.isEmpty() ? Stamp.NONE : writes.get(0).stamp();
  }

  public long newestFieldSet() {
    return writes.get(0).set().id();
  }

  public Stamp oldest() {
    return writes.stream()
        .filter(write -> !write.bare())
        .map(Write::stamp)
        .min(Stamp::compareTo)
        .orElseThrow();
  }

  /** Whether a later record of the same job and kind has done all that this one would. */
  public boolean isRepeat(FieldSet set, Stamp stamp) {
    return stamp.isBefore(newest())
        && stamp.jobOrder() == newest().jobOrder()
        && set.id() == newestFieldSet();
  }

  /** Whether any field has been edited by hand since some time. */
  public boolean isEditedSince(Instant time) {
    return edits.values().stream().anyMatch(edit -> !edit.isBefore(time));
  }

  /** Whether one of these fields has. */
  public boolean isEditedSince(Instant time, Set<String> fields) {
    return !edits.isEmpty() && fields.stream().anyMatch(field -> isKeptByEdit(field, time));
  }

  /**
   * Adds a record, and returns those of its fields that it must leave as they are.
   *
   * @param rank when its job was submitted
   */
  public Set<String> add(FieldSet set, Stamp stamp, Instant rank) {
    int place = placeOf(stamp);
    if (place < writes.size()
        && writes.get(place).set().id() == set.id()
        && writes.get(place).stamp().jobOrder() == stamp.jobOrder()) {
      writes.remove(place);
    }
    writes.add(place, new Write(set, stamp));
    if (place == 0 && edits.isEmpty()) {
      return Set.of();
    }
    Set<String> lost = new HashSet<>();
    for (String field : set.fields()) {
      if (isSetByFirst(place, field) || isKeptByEdit(field, rank)) {
        lost.add(field);
      }
    }
    forgetEdits(field -> set.fields().contains(field) && !lost.contains(field));
    return lost;
  }

  /** Whether a record from one stamp on, and of no job after another, has reached the node. */
  public boolean isMentioned(Stamp from, long lastJob) {
    return writes.stream()
        .anyMatch(write -> !write.stamp().isBefore(from) && write.stamp().jobOrder() <= lastJob);
  }

  /**
   * Forgets the records and edits before a delete that has arrived late, and returns the fields
   * that only they had set. If some are of ExtendedData, {@link #extendedDataLeft} must follow.
   */
  public Set<String> forgetBefore(Stamp delete) {
    Set<String> cleared = new HashSet<>(edits.keySet());
    writes.stream()
        .filter(write -> write.stamp().isBefore(delete))
        .forEach(write -> cleared.addAll(write.set().fields()));
    writes.removeIf(write -> write.stamp().isBefore(delete));
    forgetEdits(field -> Fields.keyOf(field).isEmpty());
    cleared.removeIf(this::isSet);
    return cleared;
  }

  /**
   * Forgets the earlier records whose categories have been dropped, so that their entries of
   * ExtendedData go too.
   */
  public void forgetDropped(Set<String> existing) {
    writes
        .subList(1, writes.size())
        .removeIf(
            write ->
                !write.set().givers().isEmpty()
                    && Collections.disjoint(write.set().givers(), existing));
  }

  /** Whether any of the records sets a field. */
  public boolean isSet(String field) {
    return isSetByFirst(writes.size(), field);
  }

  /**
   * Whether the ExtendedData of the last record that was added must be put together with what is
   * stored.
   */
  public boolean sharesExtendedData() {
    return shares.size() > 0 || !edits.isEmpty() || (writes.size() > 1 && givers().size() > 1);
  }

  /**
   * Puts ExtendedData together from what is stored and what a record gives.
   *
   * @param hidden hears the key of each entry that two categories give with different values
   */
  public String extendedData(
      String stored, FieldSet giver, String given, Instant rank, Consumer<String> hidden) {
    Shares all = sharesOf(stored);
    all.replace(giver.id(), given);
    forgetEdits(
        field ->
            !isKeptByEdit(field, rank)
                && Fields.keyOf(field).filter(key -> all.isFreeFor(giver.id(), key)).isPresent());
    return merged(all, hidden);
  }

  /** What is left of ExtendedData once records have been forgotten. */
  public String extendedDataLeft(String stored) {
    Shares left = sharesOf(stored);
    edits = Map.of();
    return merged(left, key -> {});
  }

  /**
   * The column {@code stamps}. A record that has no field left is kept only as the proof that a
   * sync has mentioned the node.
   *
   * @param syncs the orders of the unfinished jobs that may sync
   */
  public @Nullable String toJson(NavigableSet<Long> syncs) {
    List<List<Long>> earlier = new ArrayList<>(0);
    for (int i = 1; i < writes.size(); i++) {
      Stamp stamp = writes.get(i).stamp();
      Long sync = syncs.ceiling(stamp.jobOrder());
      if (hasAField(i) || (sync != null && sync < writes.get(i - 1).stamp().jobOrder())) {
        earlier.add(List.of(writes.get(i).set().id(), stamp.jobOrder(), stamp.offset()));
      }
    }
    if (earlier.isEmpty() && edits.isEmpty() && shares.size() == 0) {
      return null;
    }
    Map<String, Long> micros = new TreeMap<>();
    edits.forEach(
        (field, time) ->
            micros.put(
                field,
                TimeUnit.SECONDS.toMicros(time.getEpochSecond())
                    + time.get(ChronoField.MICRO_OF_SECOND)));
    return Json.write(Json.object("writes", earlier, "edits", micros, "shares", shares));
  }

  private Shares sharesOf(String stored) {
    return new Shares(stored, givers(), shares, key -> edits.containsKey(Fields.addedEntry(key)));
  }

  private String merged(Shares all, Consumer<String> hidden) {
    String merged = all.merge(key -> edits.containsKey(Fields.entry(key)), hidden);
    shares = all.toKeep();
    return merged;
  }

  /** The field sets whose share of ExtendedData counts, the oldest first. */
  private List<Long> givers() {
    List<Long> givers = new ArrayList<>(2);
    for (int i = writes.size() - 1; i >= 0; i--) {
      int newer = i;
      List<String> given = writes.get(i).set().givers();
      // Which of several categories gave it is not known, so it counts until each has been loaded
      // again.
      if (given.stream()
          .anyMatch(
              category ->
                  !isSetByFirst(
                      newer,
                      given.size() == 1 ? Fields.share(category) : Fields.category(category)))) {
        givers.add(writes.get(i).set().id());
      }
    }
    return givers;
  }

  private boolean hasAField(int index) {
    FieldSet own = writes.get(index).set();
    return own.id() != writes.get(index - 1).set().id()
        && own.fields().stream().anyMatch(field -> !isSetByFirst(index, field));
  }

  private boolean isSetByFirst(int count, String field) {
    for (int i = 0; i < count; i++) {
      if (writes.get(i).set().fields().contains(field)) {
        return true;
      }
    }
    return false;
  }

  private boolean isKeptByEdit(String field, Instant rank) {
    return Stream.of(
            field, Fields.ALL, Fields.categoryOf(field).map(Fields::category).orElse(field))
        .map(edits::get)
        .anyMatch(edit -> edit != null && !edit.isBefore(rank));
  }

  private void forgetEdits(Predicate<String> field) {
    if (!edits.isEmpty()) {
      edits.keySet().removeIf(field);
    }
  }
}
