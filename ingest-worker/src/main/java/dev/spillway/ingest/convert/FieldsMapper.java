package dev.spillway.ingest.convert;

import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.parse.Matches;
import dev.spillway.ingest.parse.PathMatcher;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes one value for each attribute of a category or set. */
final class FieldsMapper {
  @FunctionalInterface
  private interface Part {
    void write(int scope, WireWriter out) throws IOException, MappingFault;
  }

  /** Writes the rows of one set. */
  private static final class SetMapper {
    private final Matches matches;
    private final MapperContext context;
    private final Taken taken;
    private final PathMatcher inRow;
    private final FieldsMapper members;
    private final List<Matches> labels;
    private final @Nullable Matches nested;
    private final WireWriter rows = new WireWriter(256);
    private int count;

    SetMapper(
        Field.Rows set, Matches matches, MapperContext context, Taken taken, ElementJson json) {
      this.matches = matches;
      this.context = context;
      this.taken = taken;
      this.inRow = new PathMatcher(context.tape());
      this.members = new FieldsMapper(set.members(), inRow, context, taken, json);
      this.labels = set.labels().stream().map(inRow::add).toList();
      this.nested = set.nested() == null ? null : inRow.add(set.nested());
    }

    void write(WireWriter out) throws IOException, MappingFault {
      int outerRow = context.situation().outerRow;
      rows.clear();
      count = 0;
      taken.markRows(matches);
      for (int i = 0; i < matches.count(); i++) {
        writeRow(matches.get(i), 0);
      }
      context.situation().outerRow = outerRow;
      out.value(rows);
    }

    private void writeRow(int element, int outerRow) throws IOException, MappingFault {
      int position = ++count;
      context.situation().outerRow = outerRow;
      inRow.match(element);
      labels.forEach(taken::markLabels);
      members.write(element, rows);
      context.checkSize(rows);
      if (nested != null) {
        taken.markRows(nested);
        for (int inner : IntStream.range(0, nested.count()).map(nested::get).toArray()) {
          writeRow(inner, position);
        }
      }
    }
  }

  private final MapperContext context;
  private final List<Part> parts = new ArrayList<>();
  private final List<Field> fields;
  private final List<List<Matches>> paths = new ArrayList<>();
  private final IdentityHashMap<Field, FieldsMapper> sets = new IdentityHashMap<>();
  private final long[] found;

  /** Adds the fields' paths to a matcher, which must have run before each {@link #write}. */
  FieldsMapper(
      List<Field> fields,
      PathMatcher matcher,
      MapperContext context,
      Taken taken,
      ElementJson json) {
    this.context = context;
    this.fields = fields;
    this.found = new long[fields.size()];
    for (Field field : fields) {
      if (field instanceof Field.Value value) {
        TextFinder finder = new TextFinder(value.from(), matcher, context, taken);
        paths.add(finder.matches());
        parts.add(
            value.xpath() == null && value.from().isPlain()
                ? new ValueMapper(value, finder.matches().get(0), context, taken, json)::write
                : new ComputedMapper(value, finder, context)::write);
      } else if (field instanceof Field.Rows set) {
        Matches matches = matcher.add(set.path());
        paths.add(List.of(matches));
        SetMapper rows = new SetMapper(set, matches, context, taken, json);
        sets.put(set, rows.members);
        parts.add((scope, out) -> rows.write(out));
      }
    }
  }

  void write(int scope, WireWriter out) throws IOException, MappingFault {
    for (int i = 0; i < parts.size(); i++) {
      List<Matches> own = paths.get(i);
      for (int path = 0; path < own.size(); path++) {
        found[i] += Math.min(1, own.get(path).count());
      }
      parts.get(i).write(scope, out);
      context.checkSize(out);
    }
  }

  /**
   * Adds how often each path has found something. The members of a set that found nothing are left
   * out.
   */
  void countMatches(String above, Map<String, Long> counts) {
    for (int i = 0; i < paths.size(); i++) {
      Field field = fields.get(i);
      String whole = (field.path().absolute() ? "" : above) + field.path().text();
      if (found[i] > 0 || !field.is(Field.Option.OPTIONAL)) {
        counts.merge(whole, found[i], Long::sum);
      }
      FieldsMapper members = sets.get(field);
      if (members != null && found[i] > 0) {
        members.countMatches(whole + "/", counts);
      }
    }
  }
}
