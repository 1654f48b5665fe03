package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import java.util.Set;

/**
 * What one entry of a mapping does to nodes, and so the fields of its rows.
 *
 * @param schema the PostgreSQL schema that the mapping names for its tables, or the empty string
 * @param sets the properties of a node that these rows give; an update leaves the others
 * @param properties each is named as a {@link Property}; in a row they follow the attributes
 */
public record RecordKind(
    String category,
    String collection,
    Action action,
    Set<NodeProperty> sets,
    List<Attribute> attributes,
    List<Attribute> properties,
    String schema) {
  /** Creates a kind with no further properties. */
  public RecordKind(
      String category,
      String collection,
      Action action,
      Set<NodeProperty> sets,
      List<Attribute> attributes) {
    this(category, collection, action, sets, attributes, List.of(), "");
  }

  /** What a record does to the node of its key. */
  public enum Action {
    UPSERT,
    DELETE,
    /** What its {@link ImporterField}s say, to the node at their location. */
    IMPORT
  }

  /** The properties of a node that a mapping may fill. */
  public enum NodeProperty {
    KEY,
    NAME,
    PARENT,
    EXTENDED_DATA
  }

  public boolean sets(NodeProperty property) {
    return sets.contains(property);
  }

  public void writeTo(WireWriter out) {
    out.text(category).text(collection).text(action.name());
    out.list(sets.stream().sorted().toList(), (property, to) -> to.text(property.name()));
    out.list(attributes, Attribute::writeTo).list(properties, Attribute::writeTo).text(schema);
  }

  public static RecordKind read(WireReader in) {
    return new RecordKind(
        in.text(),
        in.text(),
        in.constant(Action.class),
        Set.copyOf(in.list(from -> from.constant(NodeProperty.class))),
        in.list(Attribute::read),
        in.list(Attribute::read),
        in.format() > 1 ? in.text() : "");
  }
}
