package dev.spillway.indexer.write;

import dev.spillway.common.row.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Thrown to undo a write, which is then made again without these rows. */
final class RefusedRows extends RuntimeException {
  private final transient Map<Row, String> reasons;

  private RefusedRows(Map<Row, String> reasons) {
    this.reasons = reasons;
  }

  static void throwIfAny(List<NodeWrite> nodes, Function<NodeWrite, Optional<String>> refusal) {
    Map<Row, String> reasons = new LinkedHashMap<>();
    nodes.forEach(node -> refusal.apply(node).ifPresent(why -> reasons.put(node.row(), why)));
    if (!reasons.isEmpty()) {
      throw new RefusedRows(reasons);
    }
  }

  Map<Row, String> reasons() {
    return reasons;
  }
}
