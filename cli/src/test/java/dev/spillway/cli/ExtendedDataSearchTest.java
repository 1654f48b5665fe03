package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.search.Search;
import dev.spillway.indexer.search.Searches;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A search of ExtendedData gives the same hits with any index, and uses one that fits. */
class ExtendedDataSearchTest {
  private static final String ODD = "a'b\"\\ ?:c %s";
  private static final String ITEMS =
      "<item k='a'><origin country='Austria'><town>Graz</town></origin><note>from Peru</note></item>"
          + "<item k='b'><origin country='Peru'><town>Lima</town></origin><origin country='Chile'/></item>"
          + "<item k='c'><note>Peru</note></item>";

  private final User user;

  ExtendedDataSearchTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  private static List<String> hits(Database database, String pattern, String path) {
    return new Searches(database)
            .run(new Search("item", new Like(pattern), null, false, false, path), Page.Wanted.FIRST)
            .items()
            .stream()
            .map(hit -> hit.node().title() + " " + hit.matches().get(0).attribute())
            .toList();
  }

  private List<String> indexes() {
    return user.rows("select from pg_indexes where indexname like 'extended_data %'");
  }

  @Test
  void theHitsAreTheSameWithNoIndexWithOneOfAPathAndWithOneOfAll() throws IOException {
    user.load(ITEMS, "key: '@k'");
    user.ok(
        "node",
        "create",
        "--name",
        "by hand",
        "--extended-data",
        Json.write(Map.of("origin", Map.of("@country", "Peru"), ODD, 7)),
        "--categories",
        "{\"item\":{}}");
    String other = user.file("other.yaml", "records: [{path: item, category: other, key: '@k'}]");
    user.ok(
        "load",
        user.file(
            "other.xml",
            "<l><item k='x'><origin country='Peru'/></item><item k='y'><origin country='Peru'/></item></l>"),
        "--mapping",
        other);

    try (Database database = user.database()) {
      for (List<String> index :
          List.of(
              List.of("--drop"),
              List.of("--path", "origin", "--path", ODD),
              List.of("--extended-data"))) {
        user.ok("node", "update", user.id("x"), "--categories", "{\"item\":null}");
        user.ok(Stream.concat(Stream.of("index", "item"), index.stream()).toArray(String[]::new));
        // A node of a collection that no index covers.
        user.ok("node", "categories", "add", user.id("x"), "item");
        String country = " extended_data/origin/@country";
        assertThat(hits(database, "peru", "origin/@country"))
            .containsExactly("b" + country, "by hand" + country, "x" + country);
        assertThat(hits(database, "%peru", "/"))
            .containsExactly(
                "a extended_data/note",
                "b extended_data/origin",
                "c extended_data/note",
                "by hand extended_data/origin",
                "x extended_data/origin");
        assertThat(hits(database, "Chile", "origin")).containsExactly("b extended_data/origin");
        assertThat(hits(database, "l_ma", "*/town")).containsExactly("b extended_data/*/town");
        assertThat(hits(database, "7", ODD)).containsExactly("by hand extended_data/" + ODD);
        assertThat(hits(database, "%Peru%Lima%", "origin")).isEmpty();
        assertThat(hits(database, "%", "none")).isEmpty();
      }
    }
    assertThat(user.ok("search", "item", "graz", "--extended-data", "--json").json()).hasSize(1);
    assertThat(user.ok("search", "item", "%graz%", "--path", "note").err())
        .contains("Nothing at this path");
    assertThat(user.ok("index", "item", "--drop", "--path", "origin").out())
        .contains("No longer indexed: extended_data/origin");
    assertThat(user.ok("categories", "item").out())
        .contains("item has an index on extended_data\n");
    user.ok("index", "item", "--drop");
    assertThat(indexes()).isEmpty();
  }

  @Test
  void aLoadThatMustWaitToBuildAnIndexLetsOtherWritersPass() throws Exception {
    user.load(ITEMS, "key: '@k'");
    try (Database database = user.database();
        Handle open = database.jdbi().open()) {
      open.begin();
      open.execute(
          "set local application_name = 'report'; lock table spillway.node in row exclusive mode");
      CompletableFuture<User.Result> load =
          CompletableFuture.supplyAsync(
              () -> {
                try {
                  return user.load(ITEMS, "key: '@k', index_extended_data: true");
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
      Standing.until(
          () ->
              user.rows("select from spillway.job where waiting like 'Waiting to index%report%'")
                      .size()
                  == 1);
      user.ok("node", "create", "--type", "folder", "--name", "meanwhile");
      open.commit();
      assertThat(load.get().outcome()).isEqualTo("done records=3 unchanged=3");
    }
    assertThat(indexes()).isNotEmpty();
  }

  @Test
  void aMappingsIndexIsBuiltUsedRestoredAndDroppedWithItsCategory(@TempDir Path elsewhere)
      throws IOException {
    String entry = "key: '@k', index_extended_data: [origin/town]";
    String many =
        IntStream.range(0, 3000)
            .mapToObj(i -> "<item k='%d'><origin><town>t%<d</town></origin></item>".formatted(i))
            .collect(joining());
    user.load(ITEMS, entry, "--dry-run");
    assertThat(indexes()).isEmpty();
    assertThat(user.load(ITEMS + many, entry).err()).doesNotContain("warning");
    assertThat(user.load("<item k='c'><origin><town>Lima</town></origin></item>", entry).outcome())
        .isEqualTo("done records=1 updated=1");
    User restored = User.withServices(elsewhere);
    assertThat(restored.pipe(user.ok("backup").out().getBytes(UTF_8), "restore", "-").err())
        .isEmpty();

    for (User each : List.of(user, restored)) {
      try (Database database = each.database()) {
        assertThat(hits(database, "lima", "origin/town")).hasSize(2);
        Search search = new Search("item", new Like("lima"), null, false, false, "origin/town");
        String plan =
            database.read(
                handle -> {
                  Searches.Matching matching = Searches.matching(handle, search);
                  return String.join(
                      "\n",
                      handle
                          .select("explain " + matching.sql(), matching.values().toArray())
                          .mapTo(String.class)
                          .list());
                });
        assertThat(plan)
            .contains("Bitmap Index Scan on \"extended_data ")
            .doesNotContain("Seq Scan on node");
      }
    }
    user.ok("drop", "item", "--yes");
    assertThat(indexes()).isEmpty();
    assertThat(user.load(ITEMS, "index_extended_data: origin").err()).contains("true or false");
  }
}
