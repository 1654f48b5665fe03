package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.OScript;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.Browse;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.tree.Crumb;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The node API, and the commands on top of it. */
class NodesTest {
  private static final String ITEM =
      "key: '@k', name: '@n', attributes: {v: {path: '@v', type: integer}, day: {path: '@d', type: date}, tags: {path: tag, many: true}, parts: {each: part, attributes: {size: '@s'}}}";

  private final User user;
  private final Database database;
  private final Nodes nodes;

  NodesTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
    this.database = user.database();
    this.nodes = new Nodes(database);
  }

  @AfterEach
  void checkTree() {
    database.close();
    user.checkTree();
  }

  private long folder(long parent, String name) {
    return nodes.create(parent, Subtype.FOLDER, new NodeEdit().name(name)).node().id();
  }

  @Test
  void anAddressIsLoadedFoundUpdatedAndExportedAsAnAssoc() throws IOException {
    user.load(
        "<item k='1'><lastName>O'Hara</lastName><firstName>Ann</firstName><street>1 Elm St</street><city>Waterloo</city><state>ON</state><zipCode>01234</zipCode></item><item k='2'><city>Bonn</city></item>",
        "key: '@k'");

    JsonNode hit = user.ok("search", "item", "water%", "--extended-data", "--json").json().get(0);
    assertThat(hit.get("attribute").asText()).isEqualTo("extended_data/city");
    assertThat(hit.get("path").asText()).isEqualTo("Enterprise:shop:1");
    Assoc updated =
        nodes
            .update(hit.get("id").asLong(), new NodeEdit().extendedData("street", "2 Oak\\Ave\n"))
            .node()
            .extendedData();

    Assoc exported =
        (Assoc)
            OScript.stringToValue(
                user.ok("export", "item", "--format", "oscript")
                    .out()
                    .lines()
                    .findFirst()
                    .orElseThrow());
    assertThat(exported.get("extended_data"))
        .isEqualTo(updated)
        .isEqualTo(
            Assoc.of(
                Map.of(
                    "lastName",
                    "O'Hara",
                    "firstName",
                    "Ann",
                    "street",
                    "2 Oak\\Ave\n",
                    "city",
                    "Waterloo",
                    "state",
                    "ON",
                    "zipCode",
                    "01234")));
  }

  @Test
  void aBrowseIsPagedSortedAndFiltered() throws IOException {
    user.load(
        IntStream.range(0, 30)
            .mapToObj(i -> "<item k='k%d' n='N%02d'/>".formatted(i, 29 - i))
            .collect(Collectors.joining()),
        ITEM);
    String shop = user.id("shop");
    folder(Long.parseLong(shop), "a folder");

    assertThat(user.ok("node", "browse", shop, "--json").json()).hasSize(25);
    User.Result second = user.ok("node", "browse", shop, "--json", "--page", "2");
    assertThat(second.json()).hasSize(6);
    assertThat(second.err()).contains("31 nodes; this is page 2 of 2");
    assertThat(user.ok("node", "browse", shop, "--json", "--sort", "name", "--limit", "2").json())
        .map(node -> node.get("name").asText())
        .containsExactly("a folder", "N00");
    assertThat(
            user.ok(
                    "node", "browse", shop, "--json", "--sort", "-name", "--name", "n0_", "--limit",
                    "1")
                .out())
        .contains("N09");
    assertThat(user.ok("node", "browse", shop, "--json", "--type", "folder").json()).hasSize(1);
    assertThat(user.run("node", "browse", shop, "--sort", "name; drop").status()).isEqualTo(2);
    assertThat(user.run("node", "browse", "7").err()).contains("there is no node 7");
  }

  @Test
  void aFullFolderGoesOnlyWhenAsked() {
    long outer = folder(Node.ROOT, "Outer");
    long inner = folder(outer, "Inner");
    long link =
        nodes
            .create(inner, Subtype.URL, new NodeEdit().name("Link").url("https://example.com"))
            .node()
            .id();

    assertThat(user.run("node", "delete", "" + outer).err()).contains("holds 1 node");
    assertThat(user.ok("node", "move", "" + link, "" + outer, "--name", "Site").out())
        .contains("Enterprise:Outer:Site");
    assertThat(user.ok("node", "delete", "" + outer, "-r").out()).contains("Deleted 3 nodes");
  }

  @Test
  void aLoadMakesNoCycleThroughANodeThatWasMovedByHand() throws IOException {
    String tree = "key: '@k', parent: '@p'";
    user.load("<item k='a'/><item k='b'/>", tree);
    user.ok("node", "move", user.id("b"), user.id("a"));

    assertThat(user.load("<item k='a' p='b'/>", tree).err()).contains("would be inside itself");
  }

  @Test
  void whatIsInADeletedRecordMovesUp() throws IOException {
    user.load("<item k='a'/><item k='b'/>", ITEM);
    long kept = folder(Long.parseLong(user.id("a")), "kept");

    user.load("<item k='a'/>", "key: '@k', action: delete");

    assertThat(Crumb.path(nodes.get(kept).path())).isEqualTo("Enterprise:shop:kept");
  }

  @Test
  void aCopyHasTheValuesAndVersionsButNoKey() throws IOException {
    user.load("<item k='a' v='1'><tag>x</tag><part s='S'/><part s='L'/></item>", ITEM);
    String document =
        user.ok(
                "node",
                "create",
                "--parent",
                user.id("a"),
                "--file",
                user.file("a.txt", "one"),
                "--json")
            .json()
            .get(0)
            .get("id")
            .asText();
    user.ok("node", "versions", "add", document, user.file("b.txt", "two"));

    long copy = nodes.copy(Long.parseLong(user.id("shop")), Node.ROOT, "twin").node().id();

    Node record = nodes.browse(copy, Browse.FIRST).items().get(0);
    assertThat(record.key()).isNull();
    assertThat(Json.write(nodes.get(record.id()).categories()))
        .isEqualTo(
            "{\"item\":{\"v\":1,\"day\":null,\"tags\":[\"x\"],\"parts\":[{\"size\":\"S\"},{\"size\":\"L\"}]}}");
    String copied = "" + nodes.browse(record.id(), Browse.FIRST).items().get(0).id();
    assertThat(user.ok("node", "content", copied).out()).isEqualTo("two");
    assertThat(user.ok("node", "versions", "content", copied, "1").out()).isEqualTo("one");
    assertThat(user.ok("node", "versions", "list", copied, "--json").json())
        .map(version -> version.get("mime_type").asText())
        .containsExactly("text/plain", "text/plain");
  }

  @Test
  void aCategoryIsAddedUpdatedAndRemovedAndNoValueIsGuessed() throws IOException {
    user.load("<item k='a'/>", ITEM);
    String id = "" + folder(Node.ROOT, "f");

    user.ok(
        "node",
        "categories",
        "add",
        id,
        "item",
        "v=7",
        "tags=[\"a\",\"b\"]",
        "parts=[{\"size\":\"M\"}]");
    user.ok("node", "categories", "update", id, "item", "day=2024-02-29", "--null", "v");

    assertThat(user.ok("node", "categories", "list", id, "--json").out())
        .isEqualTo(
            "{\"category\":\"item\",\"attributes\":{\"v\":null,\"day\":\"2024-02-29\",\"tags\":[\"a\",\"b\"],\"parts\":[{\"size\":\"M\"}]}}\n");
    Map.of(
            "v=1.5",
            "is not of type integer",
            "day=01/02/03",
            "is not of type date",
            "dey=1",
            "Did you mean \"day\"",
            "tags=a,b",
            "is a list",
            "parts=[1]",
            "is not an object")
        .forEach(
            (value, said) ->
                assertThat(user.run("node", "categories", "update", id, "item", value).err())
                    .contains(said));
    assertThat(user.run("node", "categories", "add", id, "item").err()).contains("already");
    JsonNode info = user.ok("node", "info", id, "--json").json().get(0);
    assertThat(info.at("/roles/categories/1/parameters/3/members/0/name").asText())
        .isEqualTo("size");
    assertThat(info.get("actions").findValuesAsText("action"))
        .contains("update", "browse", "create", "move", "copy", "delete");
    user.ok("node", "categories", "remove", id, "item");
    assertThat(user.rows("select count(*) from category.item__parts")).containsExactly("[0]");
  }

  @Test
  void anEditOfWhatALoadHasChangedMeanwhileIsRefused() throws IOException {
    user.load("<item k='a' v='1'/>", ITEM);
    NodeDetails read = nodes.get(nodes.find("item", "a").orElseThrow());
    user.load("<item k='a' v='2'/>", ITEM);

    assertThatThrownBy(
            () ->
                nodes.update(
                    read.node().id(), new NodeEdit().name("x").ifRevision(read.revision())))
        .hasMessageContaining("has changed since it was read");
  }

  @Test
  void aDropAsksFirstAndThenLeavesBlobsToClean() throws IOException {
    String withFile = "key: '@k', attributes: {f: {path: f, type: file}}";
    user.load("<item k='a'><f>gone</f></item><item k='b'><f>shared</f></item>", withFile);
    user.ok(
        "node", "create", "--file", user.file("d.txt", "shared"), "--categories", "{\"item\":{}}");
    assertThat(user.ok("blobs", "clean").out()).contains("Removed 0 blobs");

    assertThat(user.run("drop", "item").err()).contains("and 2 nodes for good", "--yes");
    user.ok("sql", "create view mine as select * from category.item");
    assertThat(user.run("drop", "item", "--yes").err()).contains("view mine");
    user.ok("sql", "drop view mine");
    assertThat(user.pipe("y\n".getBytes(UTF_8), "drop", "item").out())
        .contains("2 nodes", "1 other node");

    assertThat(user.rows("select name from spillway.node order by id"))
        .containsExactly("[\"Enterprise\"]", "[\"d.txt\"]");
    assertThat(user.rows("select * from spillway.llattrdata")).isEmpty();
    assertThat(user.ok("blobs", "clean").out()).contains("Removed 1 blob, 4 bytes");
    assertThat(user.ok("node", "content", user.id("d.txt")).out()).isEqualTo("shared");
    assertThat(user.load("<item k='a'><f>gone</f></item>", withFile).outcome())
        .isEqualTo("done records=1 created=1");
  }

  @Test
  void aBlobThatAnUnfinishedJobMayNeedIsNotCleaned() throws IOException {
    user.pipe("<list><item/></list>".getBytes(UTF_8), "submit", "-");
    user.run(
        "node",
        "create",
        "--parent",
        "7",
        "--file",
        user.file("loose.txt", "stored, and not yet named"));

    assertThat(user.ok("blobs", "clean").out()).contains("Removed 0 blobs", "Left ");
  }
}
