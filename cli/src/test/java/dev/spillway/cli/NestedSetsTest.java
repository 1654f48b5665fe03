package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sets in sets, in a schema of the mapping's own, through everything that knows a set. */
class NestedSetsTest {
  private static final String MAPPING =
      """
      schema: order
      records:
        - path: order
          category: head
          key: "@no"
          attributes:
            at: {path: "@at", type: local_timestamp}
            lines:
              each: line
              attributes:
                sku: "@sku"
                taxes:
                  each: tax
                  attributes:
                    lines_position: {path: "@rate", type: integer}
                    notes: {each: note, attributes: {text: {path: ., index: true}}}
      """;
  private static final String ORDER =
      "<order no='1' at='2024-03-31T02:30'><line sku='a'><tax rate='7'/><tax rate='1'><note>%s</note></tax></line><line sku='b'/><line sku='c'><tax rate='9'><note>last</note></tax></line></order>";
  private static final String NOTES =
      "select lines_position, taxes_position, position, text from \"order\".head__lines__taxes__notes order by node_id, 1, 2, 3";

  private final Path folder;
  private final User user;

  NestedSetsTest(@TempDir Path folder) throws IOException {
    this.folder = folder;
    this.user = User.withServices(folder);
    load(user, ORDER.formatted("old"), MAPPING);
  }

  private static User.Result load(User user, String orders, String mapping, String... options)
      throws IOException {
    return user.run(
        Stream.concat(
                Stream.of(
                    "load",
                    user.file("in.xml", "<l>" + orders + "</l>"),
                    "--mapping",
                    user.file("m.yaml", mapping),
                    "--json"),
                Stream.of(options))
            .toArray(String[]::new));
  }

  @Test
  void theyAreStoredReplacedFoundEditedCopiedAndDeleted() throws IOException {
    assertThat(load(user, ORDER.formatted("old"), MAPPING).outcome())
        .isEqualTo("done records=1 unchanged=1");
    assertThat(load(user, ORDER.formatted("new"), MAPPING).outcome())
        .isEqualTo("done records=1 updated=1");
    assertThat(user.rows(NOTES)).containsExactly("[1,2,1,\"new\"]", "[3,1,1,\"last\"]");
    assertThat(
            user.rows(
                "select collection, pg_typeof(at)::text, at::text from \"order\".head join spillway.node on id = node_id"))
        .containsExactly(
            "[\"order.head\",\"timestamp without time zone\",\"2024-03-31 02:30:00\"]");
    assertThat(user.ok("search", "order.head", "las%", "--attribute", "lines", "--json").json())
        .map(hit -> hit.get("attribute").asText())
        .containsExactly("lines/taxes/notes/text");
    assertThat(
            user.rows(
                "select attrname, entrynum, setentrynum from spillway.llattrdata a join spillway.catregionmap r on (catid, r.attrid) = (defid, a.attrid) where setname like 'lines%' and r.type = 'set' order by r.attrid, entrynum"))
        .containsExactly(
            "[\"taxes\",1,1]",
            "[\"taxes\",2,1]",
            "[\"taxes\",3,3]",
            "[\"notes\",1,2]",
            "[\"notes\",2,3]");

    user.ok("node", "copy", user.id("1"), "2000", "--name", "twin");
    assertThat(user.rows(NOTES)).hasSize(4);
    user.ok(
        "node",
        "categories",
        "update",
        user.id("twin"),
        "order.head",
        "at=2024-01-02 03:04",
        "lines=[{},{\"taxes\":[{\"notes\":[{\"text\":\"x\"},{\"text\":\"y\"}]}]}]");
    user.ok("node", "delete", user.id("1"));

    assertThat(user.rows(NOTES)).containsExactly("[2,1,1,\"x\"]", "[2,1,2,\"y\"]");
    assertThat(
            user.ok("node", "get", user.id("twin"), "--json")
                .json()
                .get(0)
                .at("/categories/order.head"))
        .hasToString(
            "{\"at\":\"2024-01-02T03:04:00\",\"lines\":[{\"sku\":null,\"taxes\":[]},{\"sku\":null,\"taxes\":[{\"lines_position\":null,\"notes\":[{\"text\":\"x\"},{\"text\":\"y\"}]}]}]}");
  }

  @Test
  void innerRowsGoWithTheOuterOnesThatAnotherMappingReplaces() throws IOException {
    load(user, "<order no='1'><line sku='z'/></order>", MAPPING.replaceFirst("(?s) +taxes:.*", ""));

    assertThat(
            user.rows(
                "select (select count(*) from \"order\".head__lines), count(*) from \"order\".head__lines__taxes"))
        .containsExactly("[1,0]");
    assertThat(user.rows(NOTES)).isEmpty();
  }

  @Test
  void theyComeBackFromAnExportAndABackupAndTheUsersOwnTableIsLeftAlone() throws IOException {
    user.ok("sql", "create table \"order\".mine as select 1 as kept");
    List<JsonNode> values =
        user.ok("export", "order.head", "--format", "jsonl").json().get(0).findValues("attributes");
    User restored = User.withServices(folder);
    User reloaded = User.withServices(folder);

    restored.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    String mapping = folder.resolve("export.yaml").toString();
    reloaded.ok(
        "load",
        user.file(
            "export.xml",
            user.ok("export", "order.head", "--format", "xml", "--mapping-to", mapping).out()),
        "--mapping",
        mapping);

    for (User other : List.of(restored, reloaded)) {
      assertThat(
              other
                  .ok("export", "order.head", "--format", "jsonl")
                  .json()
                  .get(0)
                  .findValues("attributes"))
          .isEqualTo(values);
      assertThat(load(other, ORDER.formatted("old"), MAPPING).json().get(0).get("created").asLong())
          .isZero();
      assertThat(
              other.rows(
                  "select indexname from pg_indexes where schemaname = 'order' and indexdef like '%trgm%'"))
          .hasSize(1);
    }
    assertThat(load(user, ORDER, MAPPING.replace("head", "mine")).err())
        .contains("\"order\".mine exists, and Spillway has not made it");
    user.ok("drop", "order.head", "--yes");
    assertThat(
            user.rows(
                "select tablename, kept from pg_tables, \"order\".mine where schemaname = 'order'"))
        .containsExactly("[\"mine\",1]");
  }

  @Test
  void aRejectIsReplayedWithTheTrailerAndTheAncestorThatItHad() throws IOException {
    String mapping =
        "records: [{path: \"g[@on='1']/item\", category: item, attributes: {v: ., sum: ../sum}}]";
    String job =
        load(user, "<g on='1'><item>R&D</item><sum>7</sum></g>", mapping)
            .json()
            .get(0)
            .get("job")
            .asText();
    Files.delete(folder.resolve("in.xml"));

    user.ok("replay", job, "--repair", "ampersands");

    assertThat(user.rows("select v, sum from category.item")).containsExactly("[\"R&D\",\"7\"]");
  }
}
