package dev.spillway.ingest.map;

import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Writes one value for each attribute of a category or set. */
final class FieldsMapper {
  @FunctionalInterface
  private interface Part {
    void write(int scope, WireWriter out) throws IOException, Misfit;
  }

  private final Workbench bench;
  private final List<Part> parts = new ArrayList<>();

  /** Adds the fields' paths to a matcher, which must have run before each {@link #write}. */
  FieldsMapper(
      List<Field> fields, PathMatcher matcher, Workbench bench, Taken taken, ElementJson json) {
    this.bench = bench;
    for (Field field : fields) {
      Matches matches = matcher.add(field.path());
      if (field instanceof Field.Value value) {
        parts.add(new ValueMapper(value, matches, bench, taken, json)::write);
      } else if (field instanceof Field.Rows set) {
        PathMatcher inRow = new PathMatcher(bench.tape());
        FieldsMapper members = new FieldsMapper(set.members(), inRow, bench, taken, json);
        WireWriter rows = new WireWriter(256);
        parts.add(
            (scope, out) -> {
              rows.clear();
              for (int i = 0; i < matches.count(); i++) {
                taken.mark(matches.get(i), Taken.PRESENCE);
                inRow.match(matches.get(i));
                members.write(matches.get(i), rows);
              }
              out.value(rows);
            });
      }
    }
  }

  void write(int scope, WireWriter out) throws IOException, Misfit {
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).write(scope, out);
      bench.checkSize(out);
    }
  }
}
