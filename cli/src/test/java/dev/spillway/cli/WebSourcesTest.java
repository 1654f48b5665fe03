package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.topic.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebSourcesTest {
  private static final int RECORDS = 20_000;

  private final Site site;
  private final User user;
  private final WebSite web = new WebSite();
  private final String mapping;

  WebSourcesTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.mapping = user.file("shop.yaml", Site.MAPPING);
    user.environment.put("SPILLWAY_SOURCES_ALLOW", web.url("/feeds"));
    user.environment.put("SPILLWAY_SPLIT_SIZE", "512KB");
    user.environment.put("SPILLWAY_SOURCES_RETRY_SECONDS", "2");
  }

  @AfterEach
  void stop() {
    site.close();
    web.close();
  }

  private User.Result load(String url) {
    return user.run("load", url, "--mapping", mapping, "--json");
  }

  @Test
  void workersReadRangesAndGoOnFromWhereATransferBroke() throws IOException {
    String url = web.put("/feeds/a b.xml", Site.items(RECORDS));
    web.breakAfter = 100_000;
    web.outages.set(2);
    site.start("up");

    assertThat(site.end(site.submit(url)).outcome()).isEqualTo("done records=20000 created=20000");

    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(RECORDS));
    assertThat(web.breaks).hasValueGreaterThan(20);
    assertThat(web.requests)
        .anyMatch(request -> request.contains(" bytes=100000-"))
        .allMatch(request -> request.contains(" bytes="));
  }

  @Test
  void workersShareAFileToWhichTheHostsOfABalancerGiveTheirOwnVersions() throws IOException {
    String url = web.put("/feeds/a.xml", Site.items(RECORDS));
    // The planner's requests all come to one host, so the file is split.
    web.host = request -> request > 8 && request % 3 != 0 ? "b" : "a";
    site.start("up");

    assertThat(site.end(site.submit(url)).outcome()).isEqualTo("done records=20000 created=20000");

    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(RECORDS));
    assertThat(user.rows("select splits > 1 from spillway.job")).containsExactly("[true]");
    assertThat(web.requests).hasSizeGreaterThan(12);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aServerWithoutRangesIsReadWholeWithOrWithoutAVersion(boolean tags) throws IOException {
    String url = web.put("/feeds/a.xml", Site.items(RECORDS));
    web.ranges = false;
    web.tags = tags;
    web.breakAfter = 1_000_000;
    web.onBreak =
        () -> web.breakAfter = web.requests.size() < 2 ? web.breakAfter : Integer.MAX_VALUE;
    site.start("up");

    assertThat(site.end(site.submit(url)).outcome()).isEqualTo("done records=20000 created=20000");

    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(RECORDS));
    assertThat(web.requests).hasSize(3);
  }

  @Test
  void aFileThatChangesDuringATransferFailsItsJob() {
    String url = web.put("/a.xml", Site.items(RECORDS));
    web.breakAfter = 300_000;
    web.onBreak = () -> web.put("/a.xml", Site.items(RECORDS).replace("v='1", "v='2"));

    User.Result result = load(url);

    assertThat(result.outcome()).startsWith("failed");
    assertThat(result.err()).contains(url, "changed while it was read");
    assertThat(
            user.rows(
                "select count(*) from category.item join spillway.node on id = node_id where key <> v::text"))
        .containsExactly("[0]");
  }

  @Test
  void aTransferThatFailsWhileAKeylessSourceIsHashedGivesItNoOtherIdentity() throws IOException {
    String url = web.put("/a.xml", Site.items(RECORDS));
    String keyless = user.file("keyless.yaml", "records: [{path: item, category: item}]");
    user.environment.put("SPILLWAY_SOURCES_RETRY_SECONDS", "0");
    web.unbroken = 1;
    web.breakAfter = 1_000_000;
    web.onBreak = () -> web.breakAfter = Integer.MAX_VALUE;

    assertThat(user.run("load", url, "--mapping", keyless, "--json").outcome()).isEqualTo("failed");
  }

  @Test
  void theLaterOfTwoSubmittedUrlsWinsAlsoOverAnArchive() throws IOException {
    web.files.put(
        "/feeds/all.zip",
        ManySourcesTest.archive(
            "zip", "a.xml", "<l><item k='1' v='1'/></l>", "b.xml", "<l><item k='1' v='2'/></l>"));
    String delta = web.put("/feeds/delta.xml", "<l><item k='1' v='3'/></l>");
    List<String> jobs =
        user.run("submit", web.url("/feeds/all.zip"), delta, "--mapping", mapping)
            .out()
            .lines()
            .toList();
    site.start("up");

    assertThat(jobs).hasSize(3).allMatch(job -> site.end(job).status() == 0);
    assertThat(user.rows(Site.TOTALS)).containsExactly("[1,3]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://me:hidden/x@127.0.0.1/f",
        "s3://me:hidden/x@bucket/k",
        "sftp://me:hidden/x@127.0.0.1/f",
        "ftp://me:hidden@127.0.0.1/f",
        "http://127.0.0.1:99999/f?hidden"
      })
  void aUrlThatCannotBeReadIsNotRepeatedWithItsPassword(String url) {
    assertThat(user.run("preview", url).err()).contains("URL").doesNotContain("hidden");
  }

  @Test
  void aServerThatStaysAwayOrHasNoSuchFileIsNamed() {
    assertThat(load(web.url("/none.xml")).err())
        .contains("/none.xml: there is no such file (status 404)");
    web.outages.set(1000);
    assertThat(load(web.put("/a.xml", Site.items(1))).err()).contains("status 503, for 2 seconds");
  }

  @Test
  void neitherAPathNorARedirectLeadsOutOfTheAllowList() throws IOException {
    try (WebSite other = new WebSite()) {
      web.put("/private.xml", Site.items(1));
      web.put("/feeds/real.xml", Site.items(2));
      web.redirects.putAll(
          Map.of(
              "/feeds/in",
              "real.xml",
              "/feeds/up",
              "../private.xml",
              "/feeds/away",
              other.put("/feeds/a.xml", Site.items(1)),
              "/feeds/file",
              "file:///etc/hostname"));
      site.start("up");

      assertThat(site.end(site.submit(web.url("/feeds/in"))).outcome())
          .isEqualTo("done records=2 created=2");
      for (String path :
          List.of(
              "/private.xml",
              "/feeds-old/a.xml",
              "/feeds/../private.xml",
              "/feeds/%2e%2E/private.xml",
              "/feeds/..%2Fprivate.xml",
              "/feeds/up",
              "/feeds/away")) {
        assertThat(site.end(site.submit(web.url(path))).err()).as(path).contains("sources.allow");
      }
      assertThat(site.end(site.submit(web.url("/feeds/file"))).outcome()).isEqualTo("failed");
      assertThat(load(web.url("/feeds/away")).err())
          .contains("redirects to " + other.url("/feeds/a.xml"));

      assertThat(other.requests).isEmpty();
      assertThat(web.requests).allMatch(request -> request.startsWith("/feeds/"));
    }
  }

  @Test
  void credentialsReachTheServerAndNothingElse() throws Exception {
    String secret = "s3cr3t-value";
    String url = web.put("/feeds/a.xml", "<list><item k='1' v='1'/><item k='2' v='bad'/></list>");
    user.environment.put(
        "SPILLWAY_HTTP_CREDENTIALS",
        web.url("/feeds/") + " Bearer " + secret + ", " + web.url("/other/") + " me:other");
    user.environment.put("SPILLWAY_LOG_LEVEL", "debug");
    web.password = secret;
    Standing up = site.start("up");
    List<User.Result> results =
        new ArrayList<>(
            List.of(
                site.end(site.submit(url)),
                load(web.put("/b.xml", Site.items(1)) + "?t=" + secret)));
    web.password = Base64.getEncoder().encodeToString(("me:" + secret).getBytes(UTF_8));
    results.add(load(web.url("/b.xml").replace("://", "://me:" + secret + "@")));
    results.add(load(web.url("/none.xml?token=" + secret)));
    results.add(user.run("submit", url + "?token=" + secret));
    results.add(
        user.run(
            "schedule",
            "add",
            "s",
            "--cron",
            "0 0 * * *",
            "--source",
            url.replace("://", "://me:" + secret + "@")));
    results.add(user.run("config", "list"));

    assertThat(results).extracting(User.Result::status).containsExactly(3, 0, 0, 1, 2, 2, 0);
    assertThat(results + up.log() + Files.readString(site.folder.resolve("home/logs/spillway.log")))
        .doesNotContain(secret);
    assertThat(
            user.rows(
                "select job::text, encode(coalesce(plan, ''), 'escape') from spillway.job job"))
        .hasSize(4)
        .noneMatch(row -> row.contains(secret));
    assertThat(site.messages(Topic.INGEST))
        .hasSize(4)
        .noneMatch(message -> message.contains(secret));
  }
}
