package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.indexer.subtype.Action;
import dev.spillway.indexer.subtype.Field;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.subtype.SubtypePlugin;
import dev.spillway.indexer.tree.Subtypes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Subtypes and settings that a plug-in adds, by command and through the API. */
@SuppressWarnings("try") // A plug-in is only opened and closed.
class SubtypesTest {
  private static final String ADDRESSES =
      "select extended_data from spillway.node where subtype = 31001 order by id";

  @TempDir Path folder;

  /** A field of each type, versions, and actions that rename and that fail. */
  public static final class Contracts implements SubtypePlugin {
    @Override
    public List<NodeType> subtypes() {
      return List.of(
          NodeType.named("contract", 32000)
              .field(Field.of("pages", "Pages", Field.Type.INTEGER))
              .field(Field.of("sum", "Sum", Field.Type.DECIMAL))
              .field(Field.of("signed", "Signed", Field.Type.BOOLEAN))
              .field(Field.of("ends", "Ends", Field.Type.DATE))
              .field(Field.of("sent", "Sent", Field.Type.TIMESTAMP))
              .field(Field.text("kind", "Kind").oneOf("lease", "sale"))
              .withVersions()
              .action(
                  new Action("void", "Void", List.of(), call -> call.rename("void " + call.name())))
              .action(
                  new Action(
                      "spoil",
                      "Spoil",
                      List.of(),
                      call -> {
                        try (Statement statement = call.connection().createStatement()) {
                          statement.execute("create table spoilt ()");
                        }
                        call.extendedData().put("pages", "many");
                      }))
              .build());
    }
  }

  /** Takes a name that is Spillway's. */
  public static final class Clashing implements SubtypePlugin {
    @Override
    public List<NodeType> subtypes() {
      return List.of(NodeType.named("Folder", 32000).build());
    }
  }

  @Test
  void anAddressIsCreatedEditedSearchedAndLoadedByCommand() throws IOException {
    User user = User.withServices(folder);
    String mapping = Plugin.ADDRESS_BOOK.resolve("addresses.yaml").toString();
    String source = Plugin.ADDRESS_BOOK.resolve("addresses.xml").toString();
    assertThat(user.run("load", source, "--mapping", mapping).err())
        .contains("there is no subtype \"address\"", "plugins folder");
    user.ok("drop", "address", "--yes");
    try (Plugin plugin = Plugin.addressBook(folder)) {
      user.ok("node", "create", "--type", "address_book", "--name", "Friends");
      String book = user.id("Friends");
      assertThat(User.parse(user.ok("node", "info", book).out()).get("addable_types"))
          .hasToString("[\"address\"]");
      assertThat(user.run("node", "create", "--parent", book, "--name", "f").err())
          .contains("is an address_book, which holds no folder");
      assertThat(
              user.run("node", "create", "--parent", book, "--type", "address", "--name", "Poe")
                  .err())
          .contains("lastName is required");
      user.ok("config", "set", "--cluster", "addresses.usual_state", "MA");
      user.ok(
          "node",
          "create",
          "--parent",
          book,
          "--type",
          "address",
          "--name",
          "Poe",
          "--field",
          "lastName=Poe",
          "--field",
          "city=Boston");
      String id = user.id("Poe");

      assertThat(user.run("node", "update", id, "--field", "zipcode=1").err())
          .contains("Did you mean \"zipCode\"");
      assertThat(user.run("node", "update", id, "--put", "zipCode=1").err())
          .contains("a zip code has five digits");
      user.ok("node", "update", id, "--field", "zipCode=02110", "--field", "street=3 Test Lane");
      assertThat(user.ok("node", "do", id, "label").out())
          .isEqualTo("Poe\n3 Test Lane\nBoston MA 02110\n");
      assertThat(user.run("node", "do", id, "approve").err()).contains("by is required");
      assertThat(user.run("node", "do", book, "label").err()).contains("has no action \"label\"");
      for (String node : List.of(id, book)) {
        assertThat(
                user.ok("node", "do", node, "approve", "by=me", "--json")
                    .json()
                    .get(0)
                    .at("/node/extended_data/reviewer")
                    .asText())
            .isEqualTo("me");
        assertThat(
                User.parse(user.ok("node", "info", node).out())
                    .at("/roles/review/0/parameters/0/name")
                    .asText())
            .isEqualTo("by");
      }
      assertThat(user.ok("search", "address", "boston", "--json").json()).hasSize(1);

      assertThat(user.ok("load", source, "--mapping", mapping, "--json").outcome())
          .isEqualTo("done records=2 created=2");
      assertThat(user.ok("load", source, "--mapping", mapping, "--json").outcome())
          .isEqualTo("done records=2 unchanged=2");
      assertThat(user.rows(ADDRESSES).get(2)).contains("\"state\":\"MA\"", "\"zipCode\":\"02108\"");
      assertThat(user.ok("search", "address", "boston", "--attribute", "city", "--json").json())
          .map(hit -> hit.get("name").asText())
          .containsExactly("Poe", "Roe");
      assertThat(
              user.ok("node", "browse", user.id("addresses"), "--type", "address", "--json").json())
          .map(node -> node.get("type").asText())
          .containsExactly("address", "address");

      List<String> before = user.rows(ADDRESSES);
      String changed =
          Files.readString(Path.of(source)).replace("12207", "nowhere").replace("Richard", "Dick");
      User.Result night =
          user.run(
              "load",
              user.file("changed.xml", changed),
              "--mapping",
              mapping,
              "--undo-on-failure",
              "--json");
      assertThat(night.outcome()).isEqualTo("done records=2 updated=1 rejected=1");
      assertThat(night.err()).contains("this is no valid address: a zip code");
      user.ok("jobs", "undo", night.job());
      assertThat(user.rows(ADDRESSES)).isEqualTo(before);
      user.checkTree();
    }
    assertThat(user.ok("node", "get", user.id("Poe")).out())
        .containsPattern("type +item")
        .contains("3 Test Lane");
  }

  @Test
  void fieldsGetTheirTypesThroughTheApiAndFromAWorkerAndAFailedActionLeavesNothing()
      throws Exception {
    try (Plugin plugin = Plugin.of(folder, SubtypePlugin.class, Contracts.class);
        Site site = new Site(folder)) {
      Client api = new Client(site.start("up"));
      JsonNode made =
          api.call(
              "POST",
              "/nodes",
              "{'type':'contract','name':'c','pages':'7','sum':1.50,'signed':true,'ends':'2030-01-31','sent':'2030-01-01T02:00:00+01:00','kind':'sale'}");
      String mapping =
          site.user.file("c.yaml", "records: [{path: c, category: loaded, subtype: contract}]");
      String xml =
          "<c><pages>7</pages><sum>1.50</sum><signed>1</signed><ends>2030-01-31</ends><sent>2030-01-01T01:00:00Z</sent><kind>sale</kind></c>";
      String file =
          site.user.file(
              "c.xml",
              "<l>"
                  + xml
                  + xml.replace("sale", "gift")
                  + "<c><pages>1</pages><pages>2</pages></c></l>");
      assertThat(
              site.end(site.user.ok("submit", file, "--mapping", mapping, "--json").job())
                  .outcome())
          .isEqualTo("done records=3 created=1 rejected=2");
      assertThat(site.user.rows("select extended_data from spillway.node where subtype = 32000"))
          .hasSize(2)
          .containsOnly(
              "[{\"sum\":1.50,\"ends\":\"2030-01-31\",\"kind\":\"sale\",\"sent\":\"2030-01-01T01:00:00Z\",\"pages\":7,\"signed\":true}]");
      assertThat(
              api.get("/search?category=contract&attribute=pages&pattern=7")
                  .get("total_count")
                  .asInt())
          .isEqualTo(2);

      String node = "/nodes/" + made.get("id");
      assertThat(api.problem("PATCH", node, "{'pages':1.5}")).contains("not of type integer");
      assertThat(api.problem("PATCH", "/nodes/2000", "{'pages':1}"))
          .contains("a workspace has no field");
      assertThat(api.call("PATCH", node, "{'pages':null}").get("extended_data").has("pages"))
          .isFalse();
      assertThat(api.call("POST", node + "/versions?name=c.txt", "text").get("version").asInt())
          .isEqualTo(1);
      assertThat(api.call("POST", node + "/actions/void", "").at("/node/name").asText())
          .isEqualTo("void c");
      assertThat(api.problem("POST", node + "/actions/spoil", "{}"))
          .contains("not of type integer");
      assertThat(site.user.rows("select to_regclass('spoilt') is null")).containsExactly("[true]");
    }
  }

  @Test
  void aNameThatIsTakenIsRefused() throws IOException {
    try (Plugin plugin = Plugin.of(folder, SubtypePlugin.class, Clashing.class)) {
      assertThatThrownBy(Subtypes::added).hasMessageContaining("that name or number is taken");
    }
    assertThatThrownBy(() -> Field.text("url", "URL")).hasMessageContaining("which Spillway uses");
    assertThatThrownBy(NodeType.named("low", 144)::build)
        .hasMessageContaining("a number from 30001");
  }
}
