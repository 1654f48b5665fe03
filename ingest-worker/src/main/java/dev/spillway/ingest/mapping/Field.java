package dev.spillway.ingest.mapping;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.Origin;
import dev.spillway.ingest.mapping.path.RecordXPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.mapping.value.ValueParser;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How one attribute gets its value. */
public sealed interface Field {
  /** The options that are on or off. */
  enum Option {
    REQUIRED,
    /** That its path finds nothing is no reason for a warning. */
    OPTIONAL,
    /** A value that is not of the type, or too long, becomes null, and stays in ExtendedData. */
    LENIENT,
    /** An element with children stays in ExtendedData, so that its markup is kept. */
    KEEP,
    /** Every match stays in ExtendedData. */
    KEEP_ALL,
    /** An element with {@code xsi:nil} is a null item of a list, and not left out. */
    KEEP_NIL,
    /** An element with children gives no value. */
    ONLY_LEAVES,
    /** An element without children gives no value. */
    ONLY_MARKUP,
    /** A file's content is written in base64. */
    BASE64
  }

  /** Its first path. */
  ValuePath path();

  Attribute attribute();

  /** The same, saying that inference has found it in the records at a path. */
  Attribute inferredIn(String records);

  Set<Option> options();

  default boolean is(Option option) {
    return options().contains(option);
  }

  /**
   * A value, or a list of values.
   *
   * @param xpath finds the texts in place of the path, which is then the element that it starts
   *     from
   * @param trim null to trim an element unless {@code xml:space} says otherwise, and no attribute
   */
  record Value(
      Attribute attribute,
      TextPath from,
      @Nullable RecordXPath xpath,
      ValueParser parser,
      @Nullable String fallback,
      @Nullable Boolean trim,
      Set<Option> options)
      implements Field {
    @Override
    public ValuePath path() {
      return from.paths().get(0);
    }

    @Override
    public Attribute inferredIn(String records) {
      return xpath != null
          ? attribute
          : attribute.withOrigin(new Origin(path().text(), List.of(records)));
    }

    public boolean required() {
      return is(Option.REQUIRED);
    }

    /** Whether a match stays in ExtendedData. */
    public boolean keeps(boolean hasChildren) {
      return is(Option.KEEP_ALL) || (hasChildren && is(Option.KEEP));
    }
  }

  /**
   * A set: one row for each element at the path.
   *
   * @param nested leads from a row to further rows inside it
   * @param labels see {@link RecordMapping}
   * @param table the name of its table, or the empty string for the usual one
   */
  record Rows(
      String name,
      ValuePath path,
      List<Field> members,
      Set<Option> options,
      @Nullable ValuePath nested,
      List<ValuePath> labels,
      String table)
      implements Field {
    @Override
    public Attribute attribute() {
      return Attribute.set(name, members.stream().map(Field::attribute).toList()).inTable(table);
    }

    @Override
    public Attribute inferredIn(String records) {
      return Attribute.set(
              name, members.stream().map(member -> member.inferredIn(records)).toList())
          .withOrigin(new Origin(path.text(), List.of(records)));
    }
  }
}
