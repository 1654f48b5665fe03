package dev.spillway.indexer.write;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.category.Region;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Cuts messages into transactions that each touch only some hundred tables. A transaction holds a
 * few locks for each, and all sessions together have room for about 6,400 unless the server is set
 * otherwise.
 */
final class Slices {
  private static final int MOST_LOCKED = 400;

  private Slices() {}

  static boolean fitOneTransaction(Stream<JobMessage> messages) {
    Set<List<String>> locked = new HashSet<>();
    messages
        .filter(Batch.class::isInstance)
        .flatMap(batch -> ((Batch) batch).rows().stream())
        .forEach(packed -> addLocks(packed.kind(), locked));
    return locked.size() <= MOST_LOCKED;
  }

  /** Returns the same, in the same order, as the messages of one transaction or of several. */
  static List<List<JobMessage>> of(List<JobMessage> messages) {
    return fitOneTransaction(messages.stream())
        ? List.of(messages)
        : messages.stream()
            .flatMap(
                message ->
                    message instanceof Batch batch ? cut(batch).stream() : Stream.of(message))
            .map(List::<JobMessage>of)
            .toList();
  }

  private static List<Batch> cut(Batch batch) {
    List<Batch> slices = new ArrayList<>();
    Set<List<String>> locked = new HashSet<>();
    long after = batch.after();
    for (Row row :
        batch.rows().stream()
            .flatMap(packed -> packed.rowsAbove(0).stream())
            .sorted(Comparator.comparingLong(Row::number))
            .toList()) {
      addLocks(row.kind(), locked);
      if (locked.size() > MOST_LOCKED && row.number() < batch.upTo()) {
        slices.add(batch.between(after, row.number()));
        after = row.number();
        locked.clear();
      }
    }
    slices.add(batch.between(after, batch.upTo()));
    return slices;
  }

  private static void addLocks(RecordKind kind, Set<List<String>> locked) {
    locked.add(List.of(kind.collection()));
    addTables(List.of(kind.category(), ""), kind.attributes(), locked);
  }

  private static void addTables(
      List<String> table, List<Attribute> attributes, Set<List<String>> locked) {
    locked.add(table);
    for (Attribute attribute : attributes) {
      if (attribute.type() == AttributeType.SET) {
        addTables(
            List.of(table.get(0), Region.path(table.get(1), attribute.name())),
            attribute.members(),
            locked);
      }
    }
  }
}
