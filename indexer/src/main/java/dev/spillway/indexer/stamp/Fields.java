package dev.spillway.indexer.stamp;

import dev.spillway.common.row.Property;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RecordKind.NodeProperty;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Names the fields of a node: the things that a record or an edit sets as a whole. These names are
 * stored, and so never change.
 */
public final class Fields {
  public static final String NAME = "name";
  public static final String PARENT = "parent";

  /** An edit of which nothing more is known, and which so counts for every field. */
  static final String ALL = "*";

  private static final String CATEGORY = "category\t";
  private static final String ATTRIBUTE = "attribute\t";
  private static final String SHARE = "extended_data\t";
  private static final String ENTRY = "entry\t";
  private static final String ADDED_ENTRY = "added entry\t";

  private Fields() {}

  /** All that records of a kind set. */
  public static Set<String> of(RecordKind kind) {
    Set<String> fields = new HashSet<>(Set.of(category(kind.category())));
    kind.attributes()
        .forEach(attribute -> fields.add(attribute(kind.category(), attribute.name())));
    kind.properties().forEach(property -> fields.add(of(Property.ofLabel(property.name()))));
    if (kind.isInGroup()) {
      fields.add(PARENT);
    }
    Map.of(
            NodeProperty.NAME,
            NAME,
            NodeProperty.PARENT,
            PARENT,
            NodeProperty.EXTENDED_DATA,
            share(kind.category()))
        .forEach(
            (property, field) -> {
              if (kind.sets(property)) {
                fields.add(field);
              }
            });
    return fields;
  }

  /** All that is said of versions is one field. */
  public static String of(Property property) {
    return (property != Property.CREATED && Property.OF_A_VERSION.contains(property)
            ? Property.VERSIONS
            : property)
        .label();
  }

  /** That the node has a category. An edit sets this only when it takes the category away. */
  public static String category(String category) {
    return CATEGORY + category;
  }

  /**
   * An attribute or a whole set. An edit that only gives the category sets the one with no name.
   */
  public static String attribute(String category, String attribute) {
    return ATTRIBUTE + category + "\t" + attribute;
  }

  /** The entries of ExtendedData that the records of a category give. */
  public static String share(String category) {
    return SHARE + category;
  }

  /** One entry of ExtendedData, which only an edit sets alone. */
  public static String entry(String key) {
    return ENTRY + key;
  }

  /** Set beside {@link #entry} if no record had given that entry. */
  public static String addedEntry(String key) {
    return ADDED_ENTRY + key;
  }

  /** The category of a field that is one, or one of its attributes. */
  public static Optional<String> categoryOf(String field) {
    return field.startsWith(CATEGORY) || field.startsWith(ATTRIBUTE)
        ? Optional.of(field.split("\t", 3)[1])
        : Optional.empty();
  }

  /** Whether a field is some part of ExtendedData. */
  public static boolean isExtendedData(String field) {
    return giverOf(field).isPresent() || keyOf(field).isPresent();
  }

  /** The category whose share a field is. */
  static Optional<String> giverOf(String field) {
    return field.startsWith(SHARE)
        ? Optional.of(field.substring(SHARE.length()))
        : Optional.empty();
  }

  /** The key of a field that is an entry of ExtendedData. */
  static Optional<String> keyOf(String field) {
    return field.startsWith(ENTRY) || field.startsWith(ADDED_ENTRY)
        ? Optional.of(field.split("\t", 2)[1])
        : Optional.empty();
  }
}
