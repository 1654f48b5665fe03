package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Values read the same after an export and a load, and after their column is widened. */
class RoundTripTest {
  private final User user;
  private final Path folder;

  RoundTripTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
    this.folder = folder;
  }

  /** Exports the category, and returns the command that loads the export. */
  private String[] export() throws IOException {
    String mapping = folder.resolve("back.yaml").toString();
    return new String[] {
      "load",
      user.file(
          "out.xml", user.ok("export", "item", "--format", "xml", "--mapping-to", mapping).out()),
      "--mapping",
      mapping,
      "--json"
    };
  }

  @Test
  void theNullItemsOfEveryKindOfListLoadBack() throws IOException {
    user.load(
        "<item k='a' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><v>1</v><v xsi:nil='true'/><v/></item>",
        Stream.of("text", "integer", "json", "xml", "file")
            .map(type -> "%1$s: {path: v, type: %1$s, many: true, keep_nil: true}".formatted(type))
            .collect(joining(", ", "key: '@k', attributes: {", "}")));
    assertThat(user.rows("select text, integer, cardinality(xml) from category.item"))
        .containsExactly("[[\"1\",null,\"\"],[1,null,null],3]");
    assertThat(user.run(export()).outcome()).isEqualTo("done records=1 unchanged=1");
  }

  @Test
  void eachNodeLoadsBackWithItsOwnCollectionAndKeyOrWithNone() throws IOException {
    user.load(
        "<item k='a'>1</item><old k='a'>2</old>",
        "key: '@k', attributes: {v: .}}, {path: old, category: item, collection: \"it's old\", key: '@k', attributes: {v: .}");
    user.ok(
        "node",
        "copy",
        user.rows("select id from spillway.node where collection = 'item'")
            .get(0)
            .replaceAll("\\D", ""),
        "2000",
        "--name",
        "copy");
    String[] load = export();
    user.ok("drop", "item", "--yes");
    user.ok(load);
    assertThat(
            user.rows(
                "select collection, key, v from spillway.node join category.item on node_id = id order by 2, 3"))
        .containsExactly(
            "[\"item\",\"a\",\"1\"]", "[\"it's old\",\"a\",\"2\"]", "[\"item\",null,\"1\"]");
  }

  @Test
  void timestampsAndRealsAreFoundAndWidenedAsTheyPrint() throws IOException {
    Random random = new Random(1);
    List<String> reals =
        new ArrayList<>(
            List.of(
                "5",
                "-0.0",
                "0.001",
                "0.00025",
                "9999999.5",
                "12500000.5",
                "1e7",
                "2e23",
                "1e-300",
                "NaN",
                "-INF"));
    random
        .longs(200)
        .mapToDouble(Double::longBitsToDouble)
        .filter(Double::isFinite)
        .forEach(real -> reals.add(String.valueOf(real)));
    String items =
        IntStream.range(0, reals.size())
            .mapToObj(
                i ->
                    "<item k='%d' r='%s' at='2024-03-01T10:00:00.%sZ'/>"
                        .formatted(
                            i,
                            reals.get(i),
                            "0123456".substring(i % 7, Math.min(7, i % 7 + 1 + i % 6))))
            .collect(joining());
    user.load(
        items,
        "key: '@k', attributes: {r: {path: '@r', type: real}, at: {path: '@at', type: timestamp}}");
    List<String> printed = user.ok("export", "item", "--raw").out().lines().toList();
    for (String pattern : List.of("5.0", "5", "2.5E-4", "1.25000005E7")) {
      assertThat(user.ok("search", "item", pattern, "--json").json()).as(pattern).hasSize(1);
    }

    user.load("<item k='text' r='x' at='y'/>", "key: '@k', attributes: {r: '@r', at: '@at'}");

    assertThat(user.ok("export", "item", "--raw").out().lines()).containsAll(printed);
  }
}
