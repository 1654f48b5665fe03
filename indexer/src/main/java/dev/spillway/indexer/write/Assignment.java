package dev.spillway.indexer.write;

import dev.spillway.common.row.Property;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.stamp.Fields;
import java.util.Set;

/**
 * What some rows of one kind set on their nodes.
 *
 * @param lost the {@link Fields} of the kind that later records or edits have set, and that stay
 */
record Assignment(RecordKind kind, Set<String> lost) {
  boolean setsName() {
    return kind.sets(RecordKind.NodeProperty.NAME) && !lost.contains(Fields.NAME);
  }

  boolean setsParent() {
    return kind.sets(RecordKind.NodeProperty.PARENT) && !lost.contains(Fields.PARENT);
  }

  boolean setsGroup() {
    return kind.isInGroup() && !lost.contains(Fields.PARENT);
  }

  boolean setsExtendedData() {
    return kind.sets(RecordKind.NodeProperty.EXTENDED_DATA)
        && !lost.contains(Fields.share(kind.category()));
  }

  boolean setsAttribute(String name) {
    return !lost.contains(Fields.attribute(kind.category(), name));
  }

  /** Whether it gives the node the category, or any attribute of it. */
  boolean setsCategory() {
    return !lost.contains(Fields.category(kind.category()))
        || kind.attributes().stream().anyMatch(attribute -> setsAttribute(attribute.name()));
  }

  boolean sets(Property property) {
    return !lost.contains(Fields.of(property));
  }
}
