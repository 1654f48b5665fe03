package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one entry of a mapping does to nodes, and so the fields of its rows.
 *
 * @param schema the PostgreSQL schema that the mapping names for its tables, or the empty string
 * @param sets the properties of a node that these rows give; an update leaves the others
 * @param nesting null unless its mapping has groups
 * @param properties each is named as a {@link Property}; in a row they follow the attributes
 * @param indexedPaths those of ExtendedData that are to have an index; the empty one is all of it
 */
public record RecordKind(
    String category,
    String collection,
    Action action,
    Set<NodeProperty> sets,
    List<Attribute> attributes,
    List<Attribute> properties,
    String schema,
    @Nullable Nesting nesting,
    List<String> indexedPaths) {
  /** Creates a kind with no further properties. */
  public RecordKind(
      String category,
      String collection,
      Action action,
      Set<NodeProperty> sets,
      List<Attribute> attributes) {
    this(category, collection, action, sets, attributes, List.of(), "", null, List.of());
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
    EXTENDED_DATA,
    /** A {@link RecordHash}, by which the record is known when it comes again. */
    HASH
  }

  public boolean sets(NodeProperty property) {
    return sets.contains(property);
  }

  public boolean isHashed() {
    return sets(NodeProperty.HASH);
  }

  /** Null unless its mapping has groups. */
  public Nesting.@Nullable Role role() {
    return nesting == null ? null : nesting.roleOf(category);
  }

  /** Whether its rows are those of a group, and so no records. */
  public boolean isGroup() {
    return nesting != null && !nesting.counted();
  }

  /** Whether its rows stand in a group, and so have a parent, a document and a position. */
  public boolean isInGroup() {
    return nesting != null && nesting.roleOf(category) != Nesting.Role.DOCUMENT;
  }

  /** For each group of its mapping, a kind that asks for no more than the category. */
  public List<RecordKind> bareGroups() {
    Nesting all = nesting;
    return all == null
        ? List.of()
        : all.groups().stream()
            .map(
                group ->
                    new RecordKind(
                        group,
                        group,
                        Action.UPSERT,
                        Set.of(),
                        List.of(),
                        List.of(),
                        schema,
                        new Nesting(false, all.groups()),
                        List.of()))
            .toList();
  }

  public void writeTo(WireWriter out) {
    out.text(category).text(collection).text(action.name());
    out.list(sets.stream().sorted().toList(), (property, to) -> to.text(property.name()));
    out.list(attributes, Attribute::writeTo).list(properties, Attribute::writeTo).text(schema);
    out.flag(nesting != null);
    if (nesting != null) {
      nesting.writeTo(out);
    }
    out.list(indexedPaths, (path, to) -> to.text(path));
  }

  public static RecordKind read(WireReader in) {
    return new RecordKind(
        in.text(),
        in.text(),
        in.constant(Action.class),
        Set.copyOf(in.list(from -> from.constant(NodeProperty.class))),
        in.list(Attribute::read),
        in.list(Attribute::read),
        in.format() > 1 ? in.text() : "",
        in.format() > 1 && in.flag() ? Nesting.read(in) : null,
        in.format() > 1 ? in.list(WireReader::text) : List.of());
  }
}
