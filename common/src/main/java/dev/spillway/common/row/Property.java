package dev.spillway.common.row;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** What a mapping can give a node besides its key, parent, name and ExtendedData. */
public enum Property {
  SUBTYPE(AttributeType.INTEGER),
  DESCRIPTION(AttributeType.TEXT),
  CREATED(AttributeType.TIMESTAMP),
  MODIFIED(AttributeType.TIMESTAMP),
  URL(AttributeType.TEXT),
  /** The key, in the same collection, of the node that a shortcut points to. */
  ORIGINAL(AttributeType.TEXT),
  /** A set, whose members are the {@link #OF_A_VERSION} properties. */
  VERSIONS(AttributeType.SET),
  /** The number of a version. This and the next three, outside the set, are about the newest. */
  VERSION(AttributeType.INTEGER),
  FILE_NAME(AttributeType.TEXT),
  MIME_TYPE(AttributeType.TEXT),
  CONTENT(AttributeType.FILE);

  public static final Set<Property> OF_A_VERSION =
      Collections.unmodifiableSet(EnumSet.of(VERSION, CREATED, FILE_NAME, MIME_TYPE, CONTENT));

  private final AttributeType type;

  Property(AttributeType type) {
    this.type = type;
  }

  public AttributeType type() {
    return type;
  }

  /** The name in mappings and rows. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Property ofLabel(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT));
  }
}
