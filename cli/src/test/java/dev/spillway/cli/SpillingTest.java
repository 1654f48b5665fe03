package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.blob.BlobRef;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SpillingTest {
  private static final int MEGABYTES = 200;

  @TempDir Path folder;

  @Test
  void anElementLargerThanTheHeapComesBackWholeAsTextCdataAndBase64() throws Exception {
    byte[] block = "é🙂 x".repeat(131_073).getBytes(UTF_8);
    MessageDigest digest = BlobRef.digest();
    try (OutputStream xml = Files.newOutputStream(folder.resolve("big.xml"))) {
      xml.write("<l>".getBytes(UTF_8));
      for (String form :
          List.of(
              "<i><text>\n |\n</text></i>",
              "<i><text><![CDATA[|]]></text></i>",
              "<i><packed>|</packed></i>")) {
        xml.write(form.substring(0, form.indexOf('|')).getBytes(UTF_8));
        for (int i = 0; i < MEGABYTES; i++) {
          xml.write(form.contains("packed") ? Base64.getMimeEncoder().encode(block) : block);
        }
        xml.write(form.substring(form.indexOf('|') + 1).getBytes(UTF_8));
      }
      xml.write("</l>".getBytes(UTF_8));
    }
    IntStream.range(0, MEGABYTES).forEach(i -> digest.update(block));
    String expected =
        new BlobRef(HexFormat.of().formatHex(digest.digest()), (long) MEGABYTES * block.length)
            .toJson();
    Files.writeString(
        folder.resolve("m.yaml"),
        "records: [{path: i, category: i, attributes: {text: {path: text, type: file}, packed: {path: packed, type: file, encoding: base64}}}]");

    try (Processes processes = new Processes(folder, "192m")) {
      processes.run("load", "big.xml", "--mapping", "m.yaml");
      assertThat(
              processes
                  .run("sql", "--json", "select coalesce(text, packed) as file from category.i")
                  .lines()
                  .map(line -> User.parse(line).get("file")))
          .hasSize(3)
          .containsOnly(User.parse(expected));
      assertThat(processes.home().path().resolve("tmp")).isEmptyDirectory();
    }
  }

  @Test
  void nodeContentWritesAFileFromAnAttributeAListASetOrExtendedData() throws IOException {
    User user = User.withServices(folder);
    String large = "x".repeat(2000);
    User.Result load =
        user.load(
            "<item><one>YQ ==</one><n>b</n><n>c</n><p><f>d</f></p><p><f>e</f></p><more><text>"
                + large
                + "</text></more></item><item><one>Y!==</one></item>",
            "attributes: {one: {path: one, type: file, encoding: base64}, many: {path: n, type: file, many: true}, parts: {each: p, attributes: {f: {path: f, type: file}}}}",
            "--set",
            "limits.text_size=1KB");
    assertThat(load.err()).contains("one is not base64");
    String id =
        user.run("sql", "--json", "select node_id from category.item")
            .json()
            .get(0)
            .get("node_id")
            .asText();
    assertThat(
            Stream.of("one", "many[2]", "parts[2]/f", "more/text")
                .map(path -> user.run("node", "content", id, path).out()))
        .containsExactly("a", "c", "e", large);
    assertThat(user.run("node", "content", id, "many").err()).contains("has no file at \"many\"");
  }

  @Test
  void inferenceTypesAnOversizedFieldAsAFile() throws IOException {
    User user = new User(folder);
    String source =
        user.file("in.xml", "<l><i><v>small</v></i><i><v>" + "x".repeat(2000) + "</v></i></l>");
    assertThat(user.run("preview", source, "--set", "limits.text_size=1KB").json())
        .extracting(line -> line.at("/attributes/v/size").asInt())
        .containsExactly(5, 2000);
  }
}
