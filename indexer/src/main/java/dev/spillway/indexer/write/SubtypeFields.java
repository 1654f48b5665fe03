package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.Property;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Record;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Holds the ExtendedData of rows to the fields of the plug-in's subtype that they name. */
final class SubtypeFields {
  private SubtypeFields() {}

  /** Gives the fields their types, and refuses the rows that do not fit. */
  static void check(Assignment assignment, List<NodeWrite> nodes) {
    RecordKind kind = assignment.kind();
    if (kind.properties().stream()
        .noneMatch(property -> property.name().equals(Property.SUBTYPE.label()))) {
      return;
    }
    RefusedRows.throwIfAny(
        nodes.stream().filter(node -> node.id == 0 || assignment.setsExtendedData()).toList(),
        node -> {
          Record row = node.row().unpack();
          return Subtypes.added(numberIn(RowRecords.properties(kind, row)))
              .flatMap(type -> refusal(type, node, row));
        });
  }

  /** A mapping's {@code subtype} is a name, and the property that a path fills is a number. */
  static int numberIn(Map<String, Object> properties) {
    Object given = properties.get(Property.SUBTYPE.label());
    return given instanceof String name
        ? Subtypes.numberOf(name)
        : given instanceof Long number && number == number.intValue()
            ? number.intValue()
            : Subtype.RECORD.number();
  }

  private static Optional<String> refusal(NodeType type, NodeWrite node, Record row) {
    String given =
        node.extendedData != null
            ? node.extendedData
            : RowRecords.text(row, RowRecords.EXTENDED_DATA);
    try {
      node.extendedData = type.checked(requireNonNullElse(given, "{}"));
      return Optional.empty();
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.INPUT) {
        throw e;
      }
      return Optional.of("this is no valid " + type.label() + ": " + e.getMessage());
    }
  }
}
