package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Content Server's own files. */
class ContentServerTest {
  private static final String LEASE =
      """
      <node action="create" type="document"><location>Enterprise:Contracts:2025</location><title language="en">Lease</title><created>20250318114442</created>
        <file>files\\one.txt</file><mime>text/plain</mime><acl group="Legal" permissions="1111"/>
        <category name="Content Server Categories:Contract Details"><attribute name="Party">North</attribute><attribute name="Party">South</attribute>
          <setattribute name="Payments"><attribute name="Amount">12.50</attribute></setattribute><setattribute name="Payments"><attribute name="amount">3</attribute></setattribute></category></node>
      <node action="addversion"><location>enterprise:CONTRACTS:2025:lease</location><file>files/two.txt</file></node>
      """;
  private static final String PATHS =
      "select p.name || ':' || n.name from spillway.node n join spillway.node p on p.id = n.parent_id order by n.id";

  private final Site site;
  private final User user;

  ContentServerTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    Path files = Files.createDirectory(site.folder.resolve("files"));
    Files.writeString(files.resolve("one.txt"), "one");
    Files.writeString(files.resolve("two.txt"), "two");
  }

  @AfterEach
  void checkTree() {
    site.close();
    user.checkTree();
  }

  private String control(String name, String nodes) throws IOException {
    return Files.writeString(site.folder.resolve(name), "<import>" + nodes + "</import>")
        .toString();
  }

  private User.Result load(String nodes) throws IOException {
    return user.run(
        "load", control("control.xml", nodes), "--mapping", "object-importer", "--json");
  }

  @Test
  void allFiveActionsHappenInDocumentOrderAndOnlyOnce() throws IOException {
    String nodes =
        LEASE
            + """
        <node action="update"><location>Enterprise:Contracts:2025:Lease</location><description>Signed</description><category name="contract details"><attribute name="Year">2025</attribute></category></node>
        <node action="sync" type="folder"><location>Enterprise</location><title>Drafts</title></node>
        <node action="sync" type="url"><location>Enterprise:Drafts</location><title>Site</title><url>https://example.com</url></node>
        <node action="delete"><location>Enterprise:Drafts:Site</location></node>
        """;

    assertThat(load(nodes).outcome()).isEqualTo("done records=6 created=3 updated=2 deleted=1");
    assertThat(load(nodes).outcome()).isEqualTo("done records=6 created=1 unchanged=4 deleted=1");

    assertThat(user.rows(PATHS))
        .containsExactly(
            "[\"Enterprise:Contracts\"]",
            "[\"Contracts:2025\"]",
            "[\"2025:Lease\"]",
            "[\"Enterprise:Drafts\"]");
    JsonNode lease = user.ok("node", "get", user.id("Lease"), "--json").json().get(0);
    assertThat(lease.get("categories").toString())
        .isEqualTo(
            "{\"Contract Details\":{\"Party\":[\"North\",\"South\"],\"Payments\":[{\"Amount\":\"12.50\"},{\"Amount\":\"3\"}],\"Year\":\"2025\"}}");
    assertThat(lease.at("/extended_data/acl/@group").asText()).isEqualTo("Legal");
    assertThat(
            user.rows(
                "select dcomment, createdate, version, filename, datasize from spillway.dtree join spillway.dversdata on docid = dataid and version = versionnum"))
        .containsExactly("[\"Signed\",\"2025-03-18T11:44:42Z\",2,\"two.txt\",3]");
    assertThat(
            user.rows("select amount from category.contract_details__payments where position = 2"))
        .containsExactly("[\"3\"]");
  }

  @Test
  void whatCannotBeDoneIsRejectedAloneAndLeavesNothingBehind() throws IOException {
    Path outside =
        Files.writeString(
            site.folder.resolveSibling(site.folder.getFileName() + "-outside.txt"), "secret");
    User.Result result =
        load(
            LEASE
                + """
        <node action="create" type="folder"><location>Enterprise:A</location><title>Bad</title><created>20250230</created></node>
        <node action="create" type="document"><location>Enterprise:A</location><title>Bad</title><file>absent.txt</file></node>
        <node action="create" type="document"><location>Enterprise:A</location><title>Bad</title><file>../%s</file></node>
        <node action="create" type="url"><location>Enterprise:A</location><title>Bad</title></node>
        <node action="update"><location>Enterprise:Nowhere</location></node>
        <node action="create" type="document"><location>Enterprise:Contracts:2025</location><title>LEASE</title><description>Other</description></node>
        <node action="delete"><location>Enterprise:Contracts</location></node>
        """
                    .formatted(outside.getFileName()));
    Files.delete(outside);

    assertThat(result.outcome()).isEqualTo("done records=9 created=1 updated=1 rejected=7");
    assertThat(user.ok("rejects", result.json().get(0).get("job").asText()).out())
        .contains(
            "is not a date that exists",
            "there is no such file",
            "outside the places",
            "needs its url",
            "there is no node at",
            "a different node",
            "holds 1 node");
    assertThat(user.rows(PATHS)).hasSize(3);
  }

  @Test
  void aRecordWhoseFileWasMissingIsReplayed() throws IOException {
    String job =
        load("<node action='create'><location>A</location><file>late.txt</file></node>")
            .json()
            .get(0)
            .get("job")
            .asText();
    Files.writeString(site.folder.resolve("late.txt"), "here");

    user.ok("replay", job);

    assertThat(user.ok("node", "content", user.id("late.txt")).out()).isEqualTo("here");
  }

  @Test
  void aControlFileWaitsForTheOnesSubmittedBeforeIt() throws IOException {
    String many =
        IntStream.range(0, 300)
            .mapToObj(
                i ->
                    "<node action='create' type='folder'><location>Many</location><title>"
                        + i
                        + "</title></node>")
            .collect(Collectors.joining());
    List<String> jobs =
        user.ok(
                "submit",
                "--mapping",
                "object-importer",
                control("1.xml", many + LEASE),
                control(
                    "2.xml",
                    "<node action='update'><location>Contracts:2025:Lease</location><title>Old lease</title></node>"),
                control(
                    "3.xml",
                    "<node action='delete'><location>Contracts:2025:Old lease</location></node>"))
            .out()
            .lines()
            .toList();

    try (Standing up = site.start("up")) {
      assertThat(jobs)
          .as(up.log())
          .map(job -> site.end(job).outcome())
          .containsExactly(
              "done records=302 created=301 updated=1",
              "done records=1 updated=1",
              "done records=1 deleted=1");
    }
  }

  @Test
  void anXmlExportKeepsItsTreeSubtypesDatesAndContent() throws IOException {
    String export =
        user.file(
            "export.xml",
            """
        <livelink appversion="16.2" src="XmlExport">
          <llnode id="10" parentid="-2000" name="Plans" objtype="0" created="2020-01-02T03:04:05" modified="2021-01-02T03:04:05" description="All plans">
            <llnode id="12" parentid="10" name="To the roof" objtype="1"><originalnode id="11"/></llnode>
            <llnode id="11" parentid="10" name="Roof" objtype="144" mimetype="text/plain" versionnum="2">
              <category name="Plan"><attribute>odd</attribute></category>
              <version number="1" filename="old.txt"><content type="base64">b25l</content></version><content type="base64">dHdv</content>
            </llnode>
            <llnode id="13" parentid="10" name="Site" objtype="140"><uri>https://example.com</uri></llnode>
          </llnode>
        </livelink>
        """);

    assertThat(user.run("load", export, "--mapping", "content-server-export", "--json").outcome())
        .isEqualTo("done records=4 created=4");
    assertThat(user.run("load", export, "--mapping", "content-server-export", "--json").outcome())
        .isEqualTo("done records=4 unchanged=4");

    assertThat(
            user.rows(
                "select subtype, dcomment, createdate, modifydate, childcount from spillway.dtree where name = 'Plans'"))
        .containsExactly("[0,\"All plans\",\"2020-01-02T03:04:05Z\",\"2021-01-02T03:04:05Z\",3]");
    assertThat(
            user.rows(
                "select coalesce(url, original_id::text) from spillway.node where subtype in (1, 140) order by subtype"))
        .containsExactly("[\"" + user.id("Roof") + "\"]", "[\"https://example.com\"]");
    assertThat(user.ok("node", "content", user.id("Roof")).out()).isEqualTo("two");
    assertThat(user.ok("node", "versions", "content", user.id("Roof"), "1").out()).isEqualTo("one");
    assertThat(user.ok("node", "get", user.id("Roof")).out()).contains("odd", "Plans:Roof");
  }
}
