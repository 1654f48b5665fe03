package dev.spillway.common.row;

import java.util.Arrays;
import java.util.Locale;
import java.util.Set;

/** The fields of a row that holds an action of an Object Importer control file. */
public enum ImporterField {
  /** One of create, addversion, update, sync and delete. */
  ACTION(AttributeType.TEXT),
  /** One of folder, document, url and shortcut, if the file says. */
  TYPE(AttributeType.TEXT),
  /** The names on the way down from the root, without the root's own. */
  LOCATION(AttributeType.TEXT),
  DESCRIPTION(AttributeType.TEXT),
  CREATED(AttributeType.TIMESTAMP),
  MODIFIED(AttributeType.TIMESTAMP),
  URL(AttributeType.TEXT),
  /** As the location, of the node that a shortcut points to. */
  ORIGINAL(AttributeType.TEXT),
  FILE(AttributeType.FILE),
  FILE_NAME(AttributeType.TEXT),
  MIME_TYPE(AttributeType.TEXT),
  /** By category and attribute: a text, a list of texts, or the rows of a set. */
  CATEGORIES(AttributeType.JSON);

  private final AttributeType type;

  ImporterField(AttributeType type) {
    this.type = type;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The kind of such rows. Their name is the title. */
  public static RecordKind kind(String collection) {
    return new RecordKind(
        "",
        collection,
        RecordKind.Action.IMPORT,
        Set.of(RecordKind.NodeProperty.NAME, RecordKind.NodeProperty.EXTENDED_DATA),
        Arrays.stream(values())
            .map(
                field ->
                    Attribute.scalar(
                        field.label(), field.type, field == LOCATION || field == ORIGINAL))
            .toList());
  }
}
