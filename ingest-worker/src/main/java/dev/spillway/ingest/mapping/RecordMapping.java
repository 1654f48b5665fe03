package dev.spillway.ingest.mapping;

import dev.spillway.common.row.ImporterField;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RecordKind.NodeProperty;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.mapping.path.RecordXPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a mapping's {@code records}.
 *
 * @param where what must hold of an element for it to be loaded
 * @param key no path, one, or several for a composite key
 * @param parent the key of the node's parent in the same collection, in as many paths; or none
 * @param nested whether an element of the same name inside a record is a record too, and its child
 * @param properties each is named as a {@link Property}
 * @param lists the elements that are lists in ExtendedData even where there is only one
 */
public record RecordMapping(
    RecordPath path,
    @Nullable RecordXPath where,
    String category,
    String collection,
    RecordKind.Action action,
    List<ValuePath> key,
    List<ValuePath> parent,
    boolean nested,
    @Nullable ValuePath name,
    List<Field> fields,
    List<Field> properties,
    ExtendedData extendedData,
    List<ValuePath> lists) {

  /** An entry whose records are the actions of a control file. */
  static RecordMapping importing(RecordPath path, String collection) {
    return new RecordMapping(
        path,
        null,
        collection,
        collection,
        RecordKind.Action.IMPORT,
        List.of(),
        List.of(),
        false,
        null,
        List.of(),
        List.of(),
        ExtendedData.Whole.REST,
        List.of());
  }

  public boolean hasThePathOf(RecordMapping other) {
    return path.steps().equals(other.path.steps());
  }

  public RecordKind kind() {
    if (action == RecordKind.Action.IMPORT) {
      return ImporterField.kind(collection);
    }
    Set<NodeProperty> sets = EnumSet.noneOf(NodeProperty.class);
    if (!key.isEmpty()) {
      sets.add(NodeProperty.KEY);
    }
    if (nested || !parent.isEmpty()) {
      sets.add(NodeProperty.PARENT);
    }
    if (name != null) {
      sets.add(NodeProperty.NAME);
    }
    if (extendedData != ExtendedData.Whole.NONE) {
      sets.add(NodeProperty.EXTENDED_DATA);
    }
    return new RecordKind(
        category,
        collection,
        action,
        Set.copyOf(sets),
        fields.stream().map(Field::attribute).toList(),
        properties.stream().map(Field::attribute).toList());
  }
}
