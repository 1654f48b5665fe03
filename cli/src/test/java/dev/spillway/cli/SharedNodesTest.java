package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.Nodes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Jobs of several mappings, and edits, on the same nodes. {@link ModelTest} mixes them at random.
 */
class SharedNodesTest {
  private static final String NODE = "select extended_data from spillway.node where key = 'a'";

  private final User user;

  SharedNodesTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  /** Loads items into a category of the collection "both", and a folder of the category's name. */
  private User.Result load(String category, String items, String attributes) throws IOException {
    return user.run(
        "load",
        user.file("in.xml", "<l>" + items + "</l>"),
        "--json",
        "--mapping",
        user.file(
            "m.yaml",
            "records: [{path: item, category: %s, collection: both, key: '@k', attributes: {%s}}]"
                .formatted(category, attributes)));
  }

  private User.Result replay(User.Result load) {
    return user.run(
        "replay", load.json().get(0).get("job").asText(), "--repair", "ampersands", "--json");
  }

  @Test
  void aReplaySetsWhatNoLaterJobOrEditHasSet() throws IOException {
    User.Result first =
        load(
            "text",
            "<item k='a'><t>R&D</t><u>1</u><w>1</w><from>Sweden</from></item>",
            "t: t, u: u, w: w");
    load("stock", "<item k='a'><n>7</n><shelf>4</shelf></item>", "n: n");
    load("text", "<item k='a'><u>2</u></item>", "u: u}, extended_data: none, properties: {");
    user.ok("node", "categories", "update", user.id("a"), "text", "w=3");

    User.Result replay = replay(first);

    assertThat(replay.outcome()).isEqualTo("done records=1 updated=1");
    assertThat(replay.err()).contains("edited by hand after");
    assertThat(
            user.rows("select t, u, w, n from category.text join category.stock using (node_id)"))
        .containsExactly("[\"R&D\",\"2\",\"3\",\"7\"]");
    assertThat(user.rows(NODE)).containsExactly("[{\"from\":\"Sweden\",\"shelf\":\"4\"}]");
    assertThat(
            user.rows(
                "select p.name from spillway.node n join spillway.node p on p.id = n.parent_id where n.key = 'a'"))
        .containsExactly("[\"text\"]");
    user.checkTree();
  }

  @Test
  void eachCategoryReplacesOnlyItsOwnEntriesOfExtendedData() throws IOException {
    load("text", "<item k='a'><from>Sweden</from><note><x>1.50</x></note></item>", "");
    assertThat(load("stock", "<item k='a'><shelf>4</shelf><note>low</note></item>", "").err())
        .contains("give ExtendedData the entry \"note\"");
    assertThat(user.rows(NODE))
        .containsExactly("[{\"from\":\"Sweden\",\"note\":\"low\",\"shelf\":\"4\"}]");
    try (Database database = user.database()) {
      new Nodes(database)
          .update(Long.parseLong(user.id("a")), new NodeEdit().extendedData("from", "Norway"));
    }

    load("stock", "<item k='a'/>", "");
    assertThat(user.rows(NODE))
        .containsExactly("[{\"from\":\"Norway\",\"note\":{\"x\":\"1.50\"}}]");
    assertThat(load("stock", "<item k='a'/>", "").outcome())
        .isEqualTo("done records=1 unchanged=1");
    load("text", "<item k='a'/>", "");
    assertThat(user.rows(NODE)).containsExactly("[{}]");
  }

  @Test
  void theNodesOfTheFirstReleaseKeepWhatTheirLastRecordGave() throws IOException {
    User.Result first = load("text", "<item k='a'><t>old&</t></item>", "t: t");
    User.Result second = load("price", "<item k='a'><p>1&</p></item>", "p: p");
    load("text", "<item k='a'><t>new</t><from>Sweden</from></item>", "t: t");
    user.ok("sql", "update spillway.node set field_set = null, stamps = null");
    load("stock", "<item k='a'><shelf>4</shelf></item>", "");

    User.Result inVain = replay(first);

    assertThat(inVain.outcome()).isEqualTo("done records=1 superseded=1");
    assertThat(inVain.err()).contains("warning: this job has stored nothing");
    assertThat(replay(second).outcome()).isEqualTo("done records=1 updated=1");
    assertThat(user.rows("select t, p from category.text join category.price using (node_id)"))
        .containsExactly("[\"new\",\"1&\"]");
    assertThat(user.rows(NODE)).containsExactly("[{\"from\":\"Sweden\",\"shelf\":\"4\"}]");
  }

  @Test
  void extendedDataOfTheFirstReleaseStaysUntilEachOfTheNodesCategoriesIsLoadedAgain()
      throws IOException {
    load("stock", "<item k='a'/>", "");
    load("text", "<item k='a'><from>Sweden</from></item>", "");
    user.ok("sql", "update spillway.node set field_set = null, stamps = null");
    load("stock", "<item k='a'/>", "");
    assertThat(user.rows(NODE)).containsExactly("[{\"from\":\"Sweden\"}]");
    load("text", "<item k='a'/>", "");
    assertThat(user.rows(NODE)).containsExactly("[{}]");
  }

  @Test
  void theEntriesOfADroppedCategoryGoWithTheNextLoad() throws IOException {
    load("text", "<item k='a'><from>Sweden</from></item>", "");
    load("trial", "<item k='a'><from>Mars</from><junk/></item>", "");
    user.ok("drop", "trial", "--yes");
    assertThat(load("text", "<item k='a'><from>Sweden</from></item>", "").err()).isEmpty();
    assertThat(user.rows(NODE)).containsExactly("[{\"from\":\"Sweden\"}]");
  }

  @Test
  void anEarlierJobAddsTheVersionsThatALaterOneLacks() throws IOException {
    String entry = "key: '@k', properties: {description: d, version: v, file_name: f}";
    User.Result first = user.load("<item k='a'><d>R&D</d><v>1</v><f>one.txt</f></item>", entry);
    user.load("<item k='a'><d>new</d><v>2</v><f>two.txt</f></item>", entry);
    replay(first);
    assertThat(
            user.rows(
                "select description, version_num, string_agg(file_name, ' ' order by number) from spillway.node n join spillway.version on node_id = n.id group by 1, 2"))
        .containsExactly("[\"new\",2,\"one.txt two.txt\"]");
  }

  @Test
  void theChildrenOfADeletedParentEarnAWarningAndReturnWithIt() throws IOException {
    String entry =
        "key: '@k', parent: '@up'}, {path: gone, category: item, key: '@k', action: delete";
    user.load("<item k='top'/><item k='middle' up='top'/><item k='leaf' up='middle'/>", entry);
    assertThat(user.load("<gone k='middle'/>", entry).err())
        .contains("whose parent is absent is in the mapping's folder (1 node)");
    assertThat(user.load("<item k='other'/>", entry).err()).doesNotContain("absent");
    user.load("<item k='middle' up='top'/>", entry);
    assertThat(user.rows("select parent_id from spillway.node where key = 'leaf'"))
        .containsExactly("[" + user.id("middle") + "]");
  }

  @Test
  void deletesInACollectionThatHasNoNodesEarnAWarning() throws IOException {
    String entry =
        "key: '@k', collection: shop}, {path: gone, category: item, key: '@k', action: delete";
    assertThat(user.load("<item k='a'/><gone k='a'/>", entry).err())
        .contains("the collection \"item\" has no nodes");
  }

  @Test
  void aMappingThatFitsNoRecordLeavesNoTraceInTheTypes() throws IOException {
    user.load("<item k='a'/>", "key: '@k'");
    for (String type : List.of("date", "integer", "boolean")) {
      user.load(
          "<item k='a'>7</item>", "key: '@k', attributes: {v: {path: ., type: " + type + "}}");
    }
    assertThat(user.rows("select pg_typeof(v)::text, v from category.item"))
        .containsExactly("[\"bigint\",7]");
  }
}
