package dev.spillway.ingest.convert;

import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.path.ValuePath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes one value for each attribute of a category or set. */
final class FieldsMapper {
  @FunctionalInterface
  private interface Part {
    void write(int scope, WireWriter out) throws IOException, MappingFault;
  }

  private final MapperContext bench;
  private final List<Part> parts = new ArrayList<>();
  private final List<Matches> paths = new ArrayList<>();
  private final Map<Matches, FieldsMapper> sets = new HashMap<>();
  private final long[] found;

  /** Adds the fields' paths to a matcher, which must have run before each {@link #write}. */
  FieldsMapper(
      List<Field> fields, PathMatcher matcher, MapperContext bench, Taken taken, ElementJson json) {
    this.bench = bench;
    this.found = new long[fields.size()];
    for (Field field : fields) {
      Matches matches = matcher.add(field.path());
      paths.add(matches);
      if (field instanceof Field.Value value) {
        boolean computed = value.xpath() != null || !value.transforms().isEmpty();
        parts.add(
            computed
                ? new ComputedMapper(value, matches, bench, taken)::write
                : new ValueMapper(value, matches, bench, taken, json)::write);
      } else if (field instanceof Field.Rows set) {
        PathMatcher inRow = new PathMatcher(bench.tape());
        FieldsMapper members = new FieldsMapper(set.members(), inRow, bench, taken, json);
        sets.put(matches, members);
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

  void write(int scope, WireWriter out) throws IOException, MappingFault {
    for (int i = 0; i < parts.size(); i++) {
      found[i] += Math.min(1, paths.get(i).count());
      parts.get(i).write(scope, out);
      bench.checkSize(out);
    }
  }

  /**
   * Adds how often each path has found something. The members of a set that found nothing are left
   * out.
   */
  void countMatches(String above, Map<String, Long> counts) {
    for (int i = 0; i < paths.size(); i++) {
      ValuePath path = paths.get(i).path();
      String whole = (path.absolute() ? "" : above) + path.text();
      counts.merge(whole, found[i], Long::sum);
      FieldsMapper members = sets.get(paths.get(i));
      if (members != null && found[i] > 0) {
        members.countMatches(whole + "/", counts);
      }
    }
  }
}
