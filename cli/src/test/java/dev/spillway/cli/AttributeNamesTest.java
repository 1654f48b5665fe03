package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An attribute may have any name that Spillway's own queries use, or that means something in SQL.
 */
class AttributeNamesTest {
  private static final String NAMES =
      """
      select column_name from information_schema.columns where table_schema = 'spillway' and table_name in ('node', 'version')
      union select unnest(string_to_array('a c n s t v item value detail leaf entry copy parent changed position xmin select', ' '))
      order by 1
      """;

  @Test
  void everyActionKeepsEachValueWithItsName(@TempDir Path folder) throws IOException {
    User user = User.withServices(folder);
    List<String> names = user.ok("sql", "--csv", NAMES).out().lines().skip(1).toList();
    assertThat(names).contains("id", "description", "node_id");
    String fields = names.stream().map(name -> name + ": " + name).collect(joining(", "));
    String entry =
        """
        key: '@k', attributes: {%1$s, list: {path: '@k', many: true}, doc: {path: '@j', type: json},
          parts: {each: part, attributes: {%1$s}}}
        """
            .formatted(fields);

    assertThat(user.load(item(names, "old"), entry).outcome())
        .isEqualTo("done records=1 created=1");
    assertThat(user.load(item(names, "new"), entry).outcome())
        .isEqualTo("done records=1 updated=1");
    assertThat(user.load(item(names, "new"), entry, "--sync").outcome())
        .isEqualTo("done records=1 unchanged=1");
    user.ok("node", "copy", user.id("k1"), "2000", "--name", "twin");

    List<JsonNode> exported = user.ok("export", "item", "--format", "jsonl").json();
    assertThat(exported).hasSize(2);
    for (String name : names) {
      for (JsonNode node : exported) {
        JsonNode attributes = node.get("attributes");
        assertThat(attributes.get(name).asText()).isEqualTo("new " + name);
        assertThat(attributes.get("parts").get(0).get(name).asText()).isEqualTo("part new " + name);
      }
      assertThat(user.ok("search", "item", "part new " + name, "--json").json())
          .extracting(hit -> hit.get("attribute").asText())
          .containsExactly("parts/" + name, "parts/" + name);
    }
    Map.of("k1", "list", "deep", "doc")
        .forEach(
            (pattern, place) ->
                assertThat(user.ok("search", "item", pattern, "--json").json())
                    .extracting(hit -> hit.get("attribute").asText())
                    .containsExactly(place, place));
    assertThat(user.rows("select count(*) from spillway.llattrdata where valstr like '%new %'"))
        .containsExactly("[" + 4 * names.size() + "]");
    User restored = User.withServices(folder);
    restored.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    assertThat(restored.ok("export", "item", "--format", "jsonl").json()).isEqualTo(exported);
    user.ok("node", "delete", user.id("twin"));
    assertThat(user.rows("select count(*) from category.item__parts")).containsExactly("[1]");
  }

  @Test
  void namesThatLookLikeParametersOrEndAQuoteAreOnlyNames(@TempDir Path folder) throws IOException {
    User user = User.withServices(folder);
    List<String> names = List.of("a:b", "why?", "<a>", "a\"", "a\\", "it's");
    String fields = names.stream().map(name -> Json.write(name) + ": '@v'").collect(joining(", "));
    String category = "c:d?<e>'\\";
    String mapping =
        user.file(
            "odd.yaml",
            "name: odd\nrecords: [{path: item, category: %s, key: '@k', attributes: {%2$s, \"s?:t\\\\\": {each: part, attributes: {%2$s}}}}]"
                .formatted(Json.write(category), fields));
    for (String value : List.of("old", "new")) {
      user.ok(
          "load",
          "--mapping",
          mapping,
          user.file(
              "in.xml", "<l><item k='k1' v='%1$s'><part v='%1$s'/></item></l>".formatted(value)));
    }
    user.ok("index", category);
    user.ok("node", "copy", user.id("k1"), "2000", "--name", "twin");
    user.ok("node", "categories", "update", user.id("twin"), category, "a\\=edited");

    assertThat(user.ok("search", category, "edited", "--json").json())
        .extracting(hit -> hit.get("attribute").asText())
        .containsExactly("a\\");
    List<JsonNode> exported = user.ok("export", category, "--format", "jsonl").json();
    JsonNode loaded = exported.get(0).get("attributes");
    assertThat(names)
        .allSatisfy(
            name ->
                assertThat(
                        List.of(
                            loaded.get(name).asText(),
                            loaded.get("s?:t\\").get(0).get(name).asText()))
                    .containsOnly("new"));
    assertThat(
            user.ok("preview", "--mapping", mapping, folder + "/in.xml")
                .json()
                .get(0)
                .get("attributes"))
        .isEqualTo(loaded);
    User restored = User.withServices(folder);
    restored.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    assertThat(restored.ok("export", category, "--format", "jsonl").json()).isEqualTo(exported);
    assertThat(user.ok("drop", category, "--yes").out()).contains("2 nodes");
  }

  private static String item(List<String> names, String word) {
    return "<item k='k1' j='[\"deep\"]'>%s<part>%s</part></item>"
        .formatted(elements(names, word), elements(names, "part " + word));
  }

  private static String elements(List<String> names, String word) {
    return names.stream()
        .map(name -> "<%1$s>%2$s %1$s</%1$s>".formatted(name, word))
        .collect(joining());
  }
}
