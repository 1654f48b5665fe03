package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.AttributeType;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Takes the rarest new paths out of a model again, until it fits PostgreSQL and stays of use. */
final class Room {
  static final int MOST_TABLES = 200;
  static final int MOST_COLUMNS = 2500;

  /**
   * A row must fit a page of 8 KB. A value of up to 24 bytes stays in it, and a longer one leaves
   * 18.
   */
  private static final int ROW_BYTES = 7400;

  /** Dropped columns count towards PostgreSQL's 1,600 too, and some are left to the user. */
  private static final int MOST_IN_A_TABLE = 1500;

  private final Model model;
  private final Set<Integer> known;
  private long leftOut;

  /** Takes the ids of the parts that the feed has had before. */
  Room(Model model, Set<Integer> known) {
    this.model = model;
    this.known = known;
  }

  /** Returns how many paths get no column. */
  long make() {
    limitTables();
    Set<Integer> keys =
        model.tables().stream().flatMap(table -> table.key.stream()).collect(Collectors.toSet());
    Map<Part, long[]> used = new HashMap<>();
    long columns = 0;
    Predicate<Part> isOwed =
        part -> part.columns.containsKey(Part.Role.VALUE) || keys.contains(part.id);
    for (Part part :
        model
            .document
            .all()
            .filter(part -> part.type != null)
            .sorted(
                Comparator.comparing((Part part) -> !isOwed.test(part))
                    .thenComparing(part -> -part.count()))
            .toList()) {
      long[] table =
          used.computeIfAbsent(part.owner(), owner -> new long[] {0, owner.retired.size()});
      long bytes =
          part.roles().stream()
              .mapToLong(
                  role ->
                      part.isList()
                              || part.typeOf(role) == AttributeType.TEXT
                              || role == Part.Role.MARKUP
                          ? 24
                          : 12)
              .sum();
      if (isOwed.test(part)
          || (table[0] + bytes <= ROW_BYTES
              && table[1] < MOST_IN_A_TABLE
              && columns < MOST_COLUMNS)) {
        table[0] += bytes;
        table[1] += part.roles().size();
        columns += part.roles().size();
      } else {
        part.type = null;
        part.traits.retainAll(Set.of(Part.Trait.REPEATS, Part.Trait.FAMILY));
        leftOut++;
      }
    }
    removeEmpty(model.document.children.get(0));
    return leftOut;
  }

  private void limitTables() {
    List<Part> fresh =
        model.tables().stream()
            .filter(table -> table.parent != null && !known.contains(table.id))
            .toList();
    int room = MOST_TABLES - (model.tables().size() - fresh.size());
    // A table is never lighter than one inside it, and comes first.
    for (Part table :
        fresh.stream()
            .sorted(Comparator.comparing(part -> -part.weight()))
            .skip(Math.max(0, room))
            .toList()) {
      leftOut +=
          table.below(null).stream()
                  .allMatch(step -> requireNonNull(step.parent).used().contains(step))
              ? table.all().filter(part -> part.type != null).count()
              : 0;
      remove(table);
    }
  }

  private void removeEmpty(Part parent) {
    for (Part part : parent.used()) {
      removeEmpty(part);
      if (!known.contains(part.id)
          && !part.isNode()
          && part.roles().isEmpty()
          && part.used().isEmpty()) {
        remove(part);
      }
    }
  }

  /** A family must not take what has no part, so beside one the part stays. */
  private static void remove(Part part) {
    List<Part> siblings = requireNonNull(part.parent).children;
    if (part.is(Part.Trait.FAMILY)
        || siblings.stream().noneMatch(other -> other.is(Part.Trait.FAMILY))) {
      siblings.remove(part);
    } else {
      part.traits.add(Part.Trait.IGNORED);
      part.children.clear();
    }
  }
}
