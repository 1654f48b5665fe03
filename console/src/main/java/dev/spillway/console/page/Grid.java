package dev.spillway.console.page;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A table of values, of which null is none. */
public record Grid(String title, List<String> columns, List<List<@Nullable String>> rows) {
  /** Makes one with a column for each key of the rows, whose values are cut to a length. */
  static Grid of(String title, List<? extends Map<?, ?>> rows, int most) {
    List<?> keys = rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    return new Grid(
        title,
        keys.stream().map(String::valueOf).toList(),
        rows.stream()
            .map(
                row ->
                    keys.stream()
                        .<@Nullable String>map(key -> Show.cell(row.get(key), most))
                        .toList())
            .toList());
  }
}
