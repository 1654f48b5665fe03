package dev.spillway.ingest.mapping;

import dev.spillway.common.row.Attribute;
import dev.spillway.ingest.mapping.path.RecordXPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.mapping.value.ValueParser;
import dev.spillway.ingest.transform.Transform;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How one attribute gets its value. */
public sealed interface Field {
  ValuePath path();

  Attribute attribute();

  /**
   * A value, or a list of values.
   *
   * @param xpath finds the texts in place of the path, which is then the element that it starts
   *     from
   * @param trim null to trim an element unless {@code xml:space} says otherwise, and no attribute
   * @param keep whether an element with children stays in ExtendedData, so that its markup is kept
   * @param keepNil whether an element with {@code xsi:nil} is a null item of a list, and not left
   *     out
   * @param base64 whether a file's content is written in base64
   */
  record Value(
      Attribute attribute,
      ValuePath path,
      @Nullable RecordXPath xpath,
      List<Transform.Applied> transforms,
      ValueParser parser,
      boolean required,
      @Nullable String fallback,
      @Nullable Boolean trim,
      boolean keep,
      boolean keepNil,
      boolean base64)
      implements Field {}

  /** A set: one row for each element at the path. */
  record Rows(String name, ValuePath path, List<Field> members) implements Field {
    @Override
    public Attribute attribute() {
      return Attribute.set(name, members.stream().map(Field::attribute).toList());
    }
  }
}
