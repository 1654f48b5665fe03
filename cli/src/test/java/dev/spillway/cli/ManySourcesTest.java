package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Folders, patterns, archives and standard input. */
class ManySourcesTest {
  private static final String VALUES =
      "select string_agg(key || '=' || v, ' ' order by key) from spillway.node join category.item on node_id = id";

  private final Site site;
  private final User user;
  private final Path feeds;
  private final String mapping;

  ManySourcesTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.feeds = Files.createDirectory(folder.resolve("feeds"));
    this.mapping = user.file("shop.yaml", Site.MAPPING);
  }

  @AfterEach
  void stop() {
    site.close();
  }

  private static String item(Object key, Object value) {
    return "<list><item k='" + key + "' v='" + value + "'/></list>";
  }

  private String put(String name, byte[] content) throws IOException {
    Files.createDirectories(feeds.resolve(name).getParent());
    return Files.write(feeds.resolve(name), content).toString();
  }

  private String put(String name, String content) throws IOException {
    return put(name, content.getBytes(UTF_8));
  }

  /** Takes names and contents in turn. */
  static byte[] archive(String kind, String... members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    OutputStream packed = kind.endsWith("gz") ? new GZIPOutputStream(bytes) : bytes;
    try (OutputStream out =
        kind.equals("zip") ? new ZipOutputStream(packed) : new TarArchiveOutputStream(packed)) {
      for (int i = 0; i < members.length; i += 2) {
        byte[] content = members[i + 1].getBytes(UTF_8);
        if (out instanceof TarArchiveOutputStream tar) {
          TarArchiveEntry entry = new TarArchiveEntry(members[i], true);
          entry.setSize(content.length);
          tar.putArchiveEntry(entry);
          tar.write(content);
          tar.closeArchiveEntry();
        } else {
          ((ZipOutputStream) out).putNextEntry(new ZipEntry(members[i]));
          out.write(content);
        }
      }
    }
    return bytes.toByteArray();
  }

  private User.Result load(String source, String... more) {
    return user.run(
        Stream.concat(Stream.of("load", source, "--mapping", mapping, "--json"), Stream.of(more))
            .toArray(String[]::new));
  }

  private List<String> sources() {
    return user.rows("select source || ' ' || state from spillway.job order by job_order").stream()
        .map(row -> row.replace(feeds + "/", "").replaceAll("^..|..$", ""))
        .toList();
  }

  private void assertThatNoTempFileIsLeft() throws IOException {
    Path temp = site.folder.resolve("home/tmp");
    assertThat(Files.exists(temp) ? temp.toFile().list() : new String[0]).isEmpty();
  }

  @Test
  void aFolderLoadsInTheOrderOfItsNamesAndOneBadFileStopsNoOther() throws IOException {
    for (int i = 0; i < 250; i++) {
      put("d%03d.xml".formatted(i), i == 100 ? "<list><item" : item(i % 2, i));
    }
    put("sub/no-extension", item(2, 1));
    put("README", "Some words.");
    put("feed.xsd", "<schema/>");
    put(".hidden.xml", item(8, 8));
    put("late.xml.part", item(9, 9));

    User.Result result = user.run("load", feeds.toString(), "--mapping", mapping);

    assertThat(result.status()).isEqualTo(ExitStatus.FAILED);
    assertThat(result.out())
        .contains("In all, 251 jobs, of which 1 failed: 250 records", "category.item: 250 records");
    assertThat(result.err()).contains("d100.xml:1:7", "passed over 2 files");
    assertThat(user.rows(VALUES)).containsExactly("[\"0=248 1=249 2=1\"]");
  }

  @ParameterizedTest
  @CsvSource({
    "*.xml, a.xml b[1].xml",
    "**/*.xml, a.xml b[1].xml x/c.xml x/y/d.xml",
    "*/?.xml, x/c.xml",
    "b[1].xml, b[1].xml",
    "'{a,x/c}.xml', a.xml x/c.xml"
  })
  void aPatternMatchesAsInAShell(String pattern, String expected) throws IOException {
    for (String name : List.of("a.xml", "b[1].xml", "x/c.xml", "x/y/d.xml", "x/.git/e.xml")) {
      put(name, "<a/>");
    }

    assertThat(
            user.run("check", feeds + "/" + pattern)
                .out()
                .replace(feeds + "/", "")
                .replace(": ok\n", " ")
                .strip())
        .isEqualTo(expected);
  }

  @Test
  void smallFilesThatSetDifferentAttributesOfOneKeyLoseNone() throws IOException {
    for (int i = 0; i < 20; i++) {
      put(
          "%02d.xml".formatted(i),
          "<l><" + (i % 2 == 0 ? "a" : "b") + " k='" + i / 2 + "' v='1'/></l>");
    }
    String both =
        user.file(
            "both.yaml",
            "records: [{path: a, category: c, key: '@k', attributes: {a: '@v'}}, {path: b, category: c, key: '@k', attributes: {b: '@v'}}]");

    assertThat(user.run("load", feeds.toString(), "--mapping", both).status()).isZero();

    assertThat(user.rows("select count(a), count(b) from category.c")).containsExactly("[10,10]");
  }

  @Test
  void syncOverSeveralFilesDeletesWhatNoneMentionsAndOnlyIfAllLoad() throws IOException {
    load(user.file("old.xml", Site.items(3)));
    put("a.xml", item(0, 5));
    put("b.xml", item(1, "bad"));
    put("c.xml", item(7, 7));

    assertThat(load(feeds.toString(), "--sync", "--force").err())
        .contains("--sync deletes nothing");
    assertThat(user.rows(VALUES)).containsExactly("[\"0=5 1=1 2=2 7=7\"]");
    put("b.xml", item(1, 6));

    assertThat(load(feeds.toString(), "--sync", "--force").status()).isZero();
    assertThat(user.rows(VALUES)).containsExactly("[\"0=5 1=6 7=7\"]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"zip", "tar", "tar.gz"})
  void eachXmlMemberOfAnArchiveIsAJobWithTheArchivesDtds(String kind) throws IOException {
    String file =
        put(
            "all." + kind,
            archive(
                kind,
                "x/b.xml",
                "<!DOCTYPE list SYSTEM '../dtd/list.dtd'>" + item(1, "&n;"),
                "dtd/list.dtd",
                "<!ENTITY n '42'>",
                "a.xml",
                item(1, 1),
                "__MACOSX/._a.xml",
                "\0\5",
                "/top.xml",
                item(2, 2)));

    assertThat(load(file).status()).isZero();

    assertThat(sources())
        .containsExactly(
            "all." + kind + "!/a.xml done",
            "all." + kind + "!/top.xml done",
            "all." + kind + "!/x/b.xml done");
    assertThat(user.rows(VALUES)).containsExactly("[\"1=42 2=2\"]");
    assertThat(user.run("preview", file + "!/x/b.xml", "--mapping", mapping).out())
        .contains("\"v\":42");
    assertThatNoTempFileIsLeft();
  }

  @ParameterizedTest
  @ValueSource(strings = {"zip", "tar.gz"})
  void anArchiveThatLeadsOutOrExpandsWithoutBoundIsRefusedWhole(String kind) throws IOException {
    String climbing =
        put(
            "up." + kind,
            archive(kind, "a.xml", item(1, 1), "x/../../../../../escaped.xml", item(2, 2)));
    String bomb =
        put("bomb." + kind, archive(kind, "a.xml", item(1, 1), "b.xml", " ".repeat(100 << 20)));

    assertThat(load(climbing).err()).contains("escaped.xml\", which is no name inside it");
    assertThat(load(bomb).err()).contains("limits.archive_ratio");

    assertThat(user.rows("select state, records from spillway.job")).containsOnly("[\"failed\",0]");
    assertThat(site.folder.resolve("escaped.xml")).doesNotExist();
    assertThatNoTempFileIsLeft();
  }

  @Test
  void aLinkInAnArchiveLeadsNowhere() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
      TarArchiveEntry link = new TarArchiveEntry("a.xml", TarConstants.LF_SYMLINK);
      link.setLinkName(user.file("private.xml", item(1, 1)));
      tar.putArchiveEntry(link);
      tar.closeArchiveEntry();
    }

    assertThat(user.run("preview", put("links.tar", bytes.toByteArray())).err())
        .contains("holds no XML");
  }

  @Test
  void aDamagedArchiveIsNeverTakenForAWholeOne() throws IOException {
    byte[] tar = archive("tar", "a.xml", item(1, 1), "b.xml", item(2, 2));
    byte[] zip = archive("zip", "a.xml", item(1, 1), "b.xml", item(2, 2));
    String wrongSum = new String(zip, ISO_8859_1).replaceFirst("(?s)(PK\1\2.{12})....", "$1abcd");

    for (byte[] damaged :
        List.of(
            Arrays.copyOf(tar, 1024),
            Arrays.copyOf(tar, 1100),
            Arrays.copyOf(tar, 1550),
            Arrays.copyOf(zip, zip.length - 30),
            wrongSum.getBytes(ISO_8859_1))) {
      User.Result result = user.run("preview", put("damaged", damaged));
      assertThat(result.status()).as(result.err()).isEqualTo(ExitStatus.FAILED);
      assertThat(result.out()).isEmpty();
    }
  }

  @Test
  void standardInputIsLoadedAndSubmitted() throws IOException {
    assertThat(
            user.pipe(Site.gzip("<l><row a='1'/><row a='2'/></l>"), "load", "-", "--json")
                .outcome())
        .isEqualTo("done records=2 created=2");
    assertThatNoTempFileIsLeft();
    site.start("up");

    String job =
        user.pipe(Site.items(20_000).getBytes(UTF_8), "submit", "-", "--mapping", mapping)
            .out()
            .strip();

    assertThat(site.end(job).outcome()).isEqualTo("done records=20000 created=20000");
  }

  @Test
  void aFolderOnTheIngestTopicBecomesAJobForEachSourceOnceHoweverOftenItIsListed()
      throws Exception {
    put("1.xml", item(1, 1));
    put("2.zip", archive("zip", "b.xml", item(1, 3), "a.xml", item(1, 2)));
    put("3.xml", item(2, 4));
    user.run("mappings", "add", mapping);
    site.start("up");
    String parent = site.drop(feeds.toString().getBytes(UTF_8), "shop");

    assertThat(site.end(parent).json()).hasSize(5);
    put("0.xml", item(3, 3));
    Ticket again = new Ticket(site.kafka.topic(Topic.INGEST).id(), 0, Instant.now(), 0);
    Outbox outbox = new Outbox(site.kafka);
    outbox.send(new Task.Plan(again, null, Bytes.EMPTY, null));
    Standing.until(() -> sources().contains("0.xml done"));

    assertThat(sources())
        .containsExactly(
            feeds + " done",
            "1.xml done",
            "2.zip!/a.xml done",
            "2.zip!/b.xml done",
            "3.xml done",
            "0.xml done");
    assertThat(user.rows(VALUES)).containsExactly("[\"1=3 2=4 3=3\"]");
    assertThat(site.end(site.drop(site.folder.getParent() + "/*")).err()).contains("sources.allow");
  }

  @Test
  void aFolderThatIsCancelledBeforeItIsListedHasItsJobsCancelledAndABadArchiveStopsNoOther()
      throws IOException {
    put("1.zip", "PK\3\4 cut off");
    put("2.xml", item(1, 1));
    Files.createSymbolicLink(feeds.resolve("3.xml"), feeds.resolve("nowhere"));
    user.run("mappings", "add", mapping);
    String parent = site.drop(feeds.toString().getBytes(UTF_8), "shop");
    user.run("jobs", "cancel", parent);
    site.start("up");
    Standing.until(
        () -> user.rows("select 1 from spillway.job where finished is not null").size() == 4);

    user.run("jobs", "retry", parent);

    assertThat(site.end(parent).json())
        .extracting(job -> job.get("state").asText())
        .containsExactly("done", "failed", "done", "failed");
    assertThat(site.end(site.drop("/etc/{**,/../.." + feeds + "/x}")).err())
        .contains("sources.allow");
  }

  @Test
  void aNameInATarArchiveCannotFillTheHeap() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
      TarArchiveEntry name = new TarArchiveEntry("././@LongLink", TarConstants.LF_GNUTYPE_LONGNAME);
      name.setSize(5 << 20);
      tar.putArchiveEntry(name);
      tar.write("a".repeat(5 << 20).getBytes(UTF_8));
      tar.closeArchiveEntry();
    }

    assertThat(user.run("preview", put("long.tar", bytes.toByteArray())).err())
        .contains("a header of more than 1 MB");
  }
}
