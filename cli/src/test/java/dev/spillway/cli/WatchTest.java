package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchTest {
  private final Site site;
  private final User user;
  private final Path drop;

  WatchTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.drop = Files.createDirectory(folder.resolve("drop"));
    user.environment.put("SPILLWAY_SOURCES_SETTLE_SECONDS", "1");
  }

  @AfterEach
  void stop() {
    site.close();
  }

  private static void arrive(Path file, String content, Path expected) throws IOException {
    Files.writeString(file, content);
    Standing.until(() -> Files.exists(expected));
  }

  @Test
  void filesMoveToDoneOrFailedAndNothingIsDeletedOrOverwritten() throws IOException {
    for (String name : List.of(".hidden.xml", "b.xml.part", "~c.xml", "list.dtd")) {
      Files.writeString(drop.resolve(name), "<!ENTITY e '7'>");
    }
    site.start("watch", drop.toString(), "--mapping", user.file("shop.yaml", Site.MAPPING));

    arrive(drop.resolve("a.xml"), Site.items(2), drop.resolve("done/a.xml"));
    arrive(
        drop.resolve("a.xml"),
        "<!DOCTYPE list SYSTEM 'list.dtd'><list><item k='2' v='&e;'/><item k='3' v='x'/></list>",
        drop.resolve("done/a-2.xml"));
    arrive(drop.resolve("cut.xml"), "<list><item", drop.resolve("failed/cut.xml"));

    assertThat(drop.resolve("done/a.xml")).hasContent(Site.items(2));
    assertThat(drop.resolve("done/a-2.xml.report.txt")).content().contains("1 rejected");
    assertThat(drop.resolve("failed/cut.xml.report.txt")).content().contains("cut.xml:1:7");
    assertThat(drop.toFile().list())
        .containsExactlyInAnyOrder(
            ".hidden.xml", "b.xml.part", "~c.xml", "list.dtd", "done", "failed", ".spillway-watch");
    assertThat(user.rows(Site.TOTALS)).containsExactly("[3,8]");
  }

  @Test
  void aFileThatGrowsOrIsStillOpenIsNotTakenEarly() throws IOException {
    assumeTrue(Files.exists(Path.of("/proc/self/fd")), "only Linux shows what is open");
    site.start("watch", drop.toString(), "--mapping", user.file("shop.yaml", Site.MAPPING));
    Path growing = Files.writeString(drop.resolve("growing.xml"), "<list>");
    Files.writeString(drop.resolve("later.xml"), "<list><item k='g' v='3'/></list>");
    try (Writer stalled = Files.newBufferedWriter(drop.resolve("a-stalled.xml"))) {
      stalled.append("<list><item k='s' v='1'/>").flush();
      // Another file's way to done shows that these two have had the time to be taken.
      Files.writeString(drop.resolve("0.xml"), Site.items(1));
      Standing.until(
          () -> {
            Files.writeString(growing, " ", StandardOpenOption.APPEND);
            return Files.exists(drop.resolve("done/0.xml"));
          });
      stalled.append("</list>");
    }
    Files.writeString(growing, "<item k='g' v='2'/></list>", StandardOpenOption.APPEND);

    Standing.until(() -> Files.exists(drop.resolve("done/later.xml")));
    assertThat(user.rows("select state from spillway.job")).hasSize(4).containsOnly("[\"done\"]");
    assertThat(user.rows(Site.TOTALS)).containsExactly("[3,4]");
  }

  @Test
  void upWatchesTheInboxAndLeavesAFileThatWasSubmittedByItsPath() throws IOException {
    user.environment.remove("SPILLWAY_SOURCES_ALLOW");
    Path inbox = Files.createDirectories(site.folder.resolve("home/inbox"));
    String job =
        site.submit(Files.writeString(inbox.resolve("a-submitted.xml"), Site.items(2)).toString());
    site.start("up");

    arrive(
        inbox.resolve("dropped.xml"),
        "<l><row a='1'/><row a='2'/></l>",
        inbox.resolve("done/dropped.xml"));

    assertThat(site.end(job).outcome()).isEqualTo("done records=2 created=2");
    assertThat(inbox.resolve("a-submitted.xml")).exists();
    assertThat(user.rows("select count(*) from spillway.job")).containsExactly("[2]");
  }

  @Test
  void aFileThatDoesNotGoWithTheOptionsFailsAlone() throws IOException {
    Files.writeString(drop.resolve("a.xml"), "<l><a n='1'/><a n='2'/><b n='1'/><b n='2'/></l>");
    Files.writeString(drop.resolve("b.xml"), "<l><a n='1'/><a n='2'/></l>");

    site.start("watch", drop.toString(), "--category", "one");

    Standing.until(() -> Files.exists(drop.resolve("done/b.xml")));
    assertThat(drop.resolve("failed/a.xml.report.txt"))
        .content()
        .contains("--category names one category");
  }
}
