package dev.spillway.ingest.mapping;

import dev.spillway.common.row.ImporterField;
import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.Property;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RecordKind.NodeProperty;
import dev.spillway.ingest.mapping.path.OutsidePath;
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
 * @param schema the one that the mapping names for its tables, or the empty string
 * @param category with that schema before it
 * @param key no path, one, or several for a composite key
 * @param parent the key of the node's parent in the same collection, in as many paths; or none
 * @param nested whether an element of the same name inside a record is a record too, and its child
 * @param properties each is named as a {@link Property}
 * @param lists the elements that are lists in ExtendedData even where there is only one
 * @param group whether its elements are no records, but are around some
 * @param labels what only names its element, and so is in ExtendedData only if more of that is
 * @param indexedPaths see {@link RecordKind}
 * @param outside those of its paths that lead out of the record
 */
public record RecordMapping(
    RecordPath path,
    @Nullable RecordXPath where,
    String schema,
    String category,
    String collection,
    RecordKind.Action action,
    List<TextPath> key,
    List<TextPath> parent,
    boolean nested,
    @Nullable TextPath name,
    List<Field> fields,
    List<Field> properties,
    ExtendedData extendedData,
    List<ValuePath> lists,
    List<OutsidePath> outside,
    boolean group,
    List<ValuePath> labels,
    List<String> indexedPaths) {

  /** An entry whose records are the actions of a control file. */
  static RecordMapping importing(RecordPath path, String collection) {
    return new RecordMapping(
        path,
        null,
        "",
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
        List.of(),
        List.of(),
        false,
        List.of(),
        List.of());
  }

  public boolean hasThePathOf(RecordMapping other) {
    return path.steps().equals(other.path.steps());
  }

  /** With {@code inferred}, its attributes say where they were found. */
  RecordKind kind(boolean inferred, boolean skipUnchanged, @Nullable Nesting nesting) {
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
    // Nothing would notice a user's change to the versions of a node, so properties are compared.
    if (skipUnchanged
        && action == RecordKind.Action.UPSERT
        && !key.isEmpty()
        && properties.isEmpty()
        && (nesting == null || nesting.counted())) {
      sets.add(NodeProperty.HASH);
    }
    return new RecordKind(
        category,
        collection,
        action,
        Set.copyOf(sets),
        fields.stream()
            .map(field -> inferred ? field.inferredIn(path.text()) : field.attribute())
            .toList(),
        properties.stream().map(Field::attribute).toList(),
        schema,
        nesting,
        indexedPaths);
  }
}
