package dev.spillway.engine.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.feed.FeedTable;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.mapping.Mapping;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sorts the records of a preview into their tables: it counts all rows, and keeps the first. */
public final class TableSamples {
  private static final int ROWS_KEPT = 20;

  private final List<MappedTable> tables;
  private final Map<FeedTable.Address, Long> counts = new HashMap<>();
  private final Map<FeedTable.Address, List<Map<Object, @Nullable Object>>> rows = new HashMap<>();
  private final List<String> rejects = new ArrayList<>();

  private final Set<List<String>> keys = new HashSet<>();
  private final List<String> repeatedKeys = new ArrayList<>();

  TableSamples(Mapping mapping) {
    this.tables = MappedTable.of(mapping);
    tables.forEach(table -> counts.put(table.address(), 0L));
  }

  public List<MappedTable> tables() {
    return tables;
  }

  public long count(MappedTable table) {
    return counts.getOrDefault(table.address(), 0L);
  }

  /** The node's own values are in brackets, since an attribute may have the same name. */
  public List<Map<Object, @Nullable Object>> rows(MappedTable table) {
    return rows.getOrDefault(table.address(), List.of());
  }

  public List<String> rejects() {
    return rejects;
  }

  /** The key of each record that has the same one as an earlier record. */
  public List<String> repeatedKeys() {
    return repeatedKeys;
  }

  /** Takes a line of a {@link PreviewSink}. */
  void add(String source, Map<String, @Nullable Object> line) {
    if (line.get("rejected") instanceof Map<?, ?> reject) {
      rejects.add(source + ", line " + reject.get("line") + ": " + reject.get("message"));
      return;
    }
    if (line.get("key") instanceof String key
        && !line.containsKey("action")
        && !keys.add(List.of(String.valueOf(line.get("category")), key))) {
      repeatedKeys.add(key);
    }
    Map<Object, @Nullable Object> own = new LinkedHashMap<>();
    for (String part : List.of("action", "key", "name", "parent", "properties", "extended_data")) {
      Object value = line.get(part);
      if (value instanceof Map<?, ?> values) {
        values.forEach((name, each) -> own.put("(" + name + ")", each));
      } else if (value != null && !value.equals(new Json.Raw("{}"))) {
        own.put("(" + part + ")", value);
      }
    }
    add(
        new FeedTable.Address(String.valueOf(line.get("category")), ""),
        (Map<?, ?>) requireNonNull(line.get("attributes")),
        own);
  }

  private void add(
      FeedTable.Address table, Map<?, ?> attributes, Map<Object, @Nullable Object> row) {
    if (counts.merge(table, 1L, Long::sum) <= ROWS_KEPT) {
      rows.computeIfAbsent(table, unused -> new ArrayList<>()).add(row);
    }
    attributes.forEach(
        (name, value) -> {
          FeedTable.Address set = MappedTable.inside(table, String.valueOf(name));
          if (counts.containsKey(set) && value instanceof List<?> inner) {
            inner.forEach(each -> add(set, (Map<?, ?>) each, new LinkedHashMap<>()));
          } else {
            row.put(name, value);
          }
        });
  }
}
