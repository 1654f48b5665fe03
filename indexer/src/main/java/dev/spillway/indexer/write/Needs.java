package dev.spillway.indexer.write;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryChange;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.extended.ExtendedIndexes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** What some messages of a job need of the categories. */
final class Needs {
  /** Thrown to undo a transaction that needs a category to be created or widened first. */
  static final class CategoryTooNarrow extends RuntimeException {}

  /** The kinds that there are rows of. */
  private final Set<RecordKind> stored = new LinkedHashSet<>();

  /** Those, and the kinds that the job has only announced. */
  private final Set<RecordKind> all = new LinkedHashSet<>();

  Needs(List<JobMessage> messages) {
    for (JobMessage message : messages) {
      if (message instanceof JobStarted started) {
        all.addAll(started.kinds());
      } else if (message instanceof Batch batch) {
        batch.rows().forEach(packed -> stored.add(packed.kind()));
      }
    }
    all.addAll(stored);
    all.stream().findFirst().ifPresent(any -> all.addAll(any.bareGroups()));
  }

  List<String> collections() {
    return all.stream().map(RecordKind::collection).toList();
  }

  /** The kinds that write to a category, in the order in which categories are locked. */
  List<RecordKind> upserts() {
    return all.stream()
        .filter(kind -> kind.action() == RecordKind.Action.UPSERT)
        .sorted(Comparator.comparing(RecordKind::category))
        .toList();
  }

  /** Returns the categories by name, which nobody can then alter until the transaction ends. */
  Map<String, Category> hold(Handle handle) {
    RegionMap map = new RegionMap(handle);
    Map<String, Category> categories = new HashMap<>();
    for (RecordKind kind : upserts()) {
      Category category =
          categories.computeIfAbsent(
              kind.category(), name -> map.findAndHold(name).orElseThrow(CategoryTooNarrow::new));
      if (!CategoryChange.checkedIn(kind.schema(), category)
              .holds(attributes(kind, Optional.of(category)))
          || !category.plays(kind.role())
          || !ExtendedIndexes.areWanted(handle, kind)) {
        throw new CategoryTooNarrow();
      }
    }
    return categories;
  }

  /** Creates and widens the categories, each in a transaction of its own. */
  void prepare(Handle handle) {
    boolean watch = all.stream().anyMatch(RecordKind::isHashed);
    for (RecordKind kind : upserts()) {
      List<Attribute> attributes = attributes(kind, new RegionMap(handle).find(kind.category()));
      handle.useTransaction(
          inside -> {
            CategoryChange.toHold(handle, kind, attributes);
            ExtendedIndexes.want(handle, kind);
            if (watch) {
              Touches.watch(handle, kind.category());
            }
          });
    }
  }

  /**
   * Only a row widens a column, since a mapping that fits no record must leave the table's types as
   * they are.
   */
  private List<Attribute> attributes(RecordKind kind, Optional<Category> category) {
    return stored.contains(kind) || category.isEmpty()
        ? kind.attributes()
        : category.get().withStoredTypes(kind.attributes());
  }
}
