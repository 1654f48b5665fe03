package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Reads all values of a feed back from its tables, going only by their comments and the columns
 * that join them.
 */
final class FeedValues {
  private final Map<String, List<JsonNode>> rows = new HashMap<>();
  private final Map<String, JsonNode> tables = new HashMap<>();
  private final Map<String, Map<String, String>> paths = new HashMap<>();

  FeedValues(User user, String feed) {
    user.ok("feeds", "show", feed, "--json")
        .json()
        .get(0)
        .get("tables")
        .forEach(table -> tables.put(table.get("table").asText(), table));
    String query =
        tables.keySet().stream()
            .map(
                table ->
                    """
        select '%1$s' as name, (select jsonb_agg(each_row) from %1$s each_row) as rows,
               (select jsonb_object_agg(attname, col_description(attrelid, attnum)) from pg_attribute where attrelid = '%1$s'::regclass and col_description(attrelid, attnum) is not null) as paths
        """
                        .formatted(table))
            .collect(joining(" union all "));
    for (JsonNode table : user.ok("sql", "--json", query).json()) {
      rows.put(table.get("name").asText(), table.get("rows").valueStream().toList());
      paths.put(
          table.get("name").asText(),
          table
              .get("paths")
              .propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, path -> path.getValue().asText())));
    }
  }

  /** Each as in {@code a.xml:/r[1]/b[2]/@c=value}. */
  List<String> all() {
    List<String> found = new ArrayList<>();
    rows.forEach(
        (table, all) ->
            all.forEach(
                row ->
                    paths
                        .get(table)
                        .forEach(
                            (column, path) -> {
                              JsonNode value = row.get(column);
                              String below = first(path.substring(pathOf(table).length()));
                              for (int i = 0; i < value.size(); i++) {
                                found.add(
                                    address(table, row)
                                        + below.replaceFirst("1]$", (i + 1) + "]")
                                        + "="
                                        + value.get(i).asText());
                              }
                              if (value.isValueNode() && !value.isNull() && !path.endsWith("()")) {
                                found.add(address(table, row) + below + "=" + value.asText());
                              }
                            })));
    return found;
  }

  private String address(String table, JsonNode row) {
    JsonNode about = tables.get(table);
    if (about.get("parent").isNull()) {
      return Path.of(row.get("source").asText()).getFileName() + ":";
    }
    String parent = about.get("parent").asText();
    List<JsonNode> joined =
        rows.get(parent).stream()
            .filter(
                other ->
                    about
                        .get("joins")
                        .propertyStream()
                        .allMatch(
                            join ->
                                row.get(join.getKey()).equals(other.get(join.getValue().asText()))))
            .toList();
    assertThat(joined).as("the parent of %s in %s", row, table).hasSize(1);
    if (row.has("document_id")) {
      assertThat(row.get("document_id"))
          .isEqualTo(
              joined.get(0).has("document_id")
                  ? joined.get(0).get("document_id")
                  : joined.get(0).get("node_id"));
    }
    return address(parent, joined.get(0))
        + first(pathOf(table).substring(pathOf(parent).length()))
            .replaceFirst("1]$", row.get("position") + "]");
  }

  private String pathOf(String table) {
    return tables.get(table).get("path").asText().replaceFirst("/$", "");
  }

  /** Takes the first element at each step. */
  private static String first(String path) {
    return path.replaceAll("/(\\w+)", "/$1[1]");
  }
}
