package dev.spillway.indexer.write;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.row.Row;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Thrown to undo a transaction with confirmations that no longer hold. Their batches are stored up
 * to them, so the job stalls, and its records from there on are sent again in full.
 */
final class StaleConfirmations extends RuntimeException {
  private final transient Set<Long> offsets;

  StaleConfirmations(List<Row> rows) {
    this.offsets = rows.stream().map(Row::offset).collect(Collectors.toSet());
  }

  /** A message, or as much of it as comes before the first of them. */
  JobMessage cut(JobMessage message) {
    if (!(message instanceof Batch batch)) {
      return message;
    }
    OptionalLong first =
        batch.rows().stream()
            .flatMap(packed -> packed.rowsAbove(0).stream())
            .filter(row -> row.confirmedNode() != 0 && offsets.contains(row.offset()))
            .mapToLong(Row::number)
            .min();
    return first.isEmpty() ? batch : batch.between(batch.after(), first.getAsLong() - 1);
  }
}
