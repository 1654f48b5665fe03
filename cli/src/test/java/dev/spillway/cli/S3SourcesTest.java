package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against S3Proxy. A subclass puts another store in its place. */
class S3SourcesTest {
  static Store store;
  private static int buckets;

  private final Site site;
  private final User user;
  private final String bucket = "bucket" + ++buckets;
  private final String mapping;

  S3SourcesTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.mapping = user.file("shop.yaml", Site.MAPPING);
    store.client.createBucket(request -> request.bucket(bucket));
    user.environment.putAll(store.environment());
    user.environment.putAll(
        Map.of("SPILLWAY_SOURCES_ALLOW", url("feeds/"), "SPILLWAY_SPLIT_SIZE", "512KB"));
  }

  @BeforeAll
  static void startServer(@TempDir Path folder) throws IOException {
    store = Store.s3Proxy(folder);
  }

  @AfterAll
  static void stopServer() {
    if (store != null) {
      store.close();
      store = null;
    }
  }

  @AfterEach
  void stop() {
    site.close();
  }

  private String url(String key) {
    return "s3://" + bucket + "/" + key;
  }

  private String put(String key, String content) {
    store.put(bucket, key, content);
    return url(key);
  }

  @Test
  void workersSplitAnObjectAndKeepToTheAllowedPrefix() throws IOException {
    site.start("up");

    assertThat(
            site.end(site.submit(put("feeds/größe [1]+a%20b.xml", Site.items(20_000)))).outcome())
        .isEqualTo("done records=20000 created=20000");

    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(20_000));
    assertThat(user.rows("select splits > 3 from spillway.job")).containsExactly("[true]");
    assertThat(site.end(site.submit(put("private/a.xml", Site.items(1)))).err())
        .contains("sources.allow");
  }

  @Test
  void aPatternFindsKeysPastTheFirstPageOfAListing() {
    IntStream.range(0, 1100).parallel().forEach(i -> put("feeds/%04d.md5".formatted(i), "x"));
    put("feeds/0000.xml", "<list><item k='1' v='1'/></list>");
    put("feeds/9999.xml", "<list><item k='1' v='2'/></list>");
    put("feeds/deeper/z.xml", "<list><item k='2' v='5'/></list>");

    assertThat(user.run("load", url("feeds/*.xml"), "--mapping", mapping, "--json").json())
        .hasSize(2);
    assertThat(user.rows(Site.TOTALS)).containsExactly("[1,2]");
    User.Result all = user.run("load", url("feeds"), "--mapping", mapping, "--json");
    assertThat(all.json()).hasSize(3);
    assertThat(all.err()).contains("passed over 1,100 files");
  }

  @Test
  void whatIsAbsentOrForbiddenIsNamedWithoutTheKeys() {
    assertThat(user.run("preview", url("none.xml")).err())
        .contains("none.xml: there is no such file");
    assertThat(user.run("preview", "s3://nobucket/*.xml").err())
        .contains("there is no such bucket");
    assertThat(
            user.run("preview", put("a.xml", Site.items(1)), "--set", "s3.secret_key=wrong-secret")
                .err())
        .contains("status 403")
        .doesNotContain(Store.KEY, "wrong-secret");
  }

  @Test
  void anEventLoadsItsObjectIntoTheRoutedFeedOnceThoughItComesTwice() throws Exception {
    user.environment.put(
        "SPILLWAY_SOURCES_ROUTES",
        url("feeds/") + "=mapping:shop, " + url("feeds/prices") + "=feed:prices");
    user.ok(
        "load",
        user.file("first.xml", "<l><p k='a' v='0'/><p k='b' v='0'/></l>"),
        "--feed",
        "prices",
        "--key",
        "@k");
    Standing up = site.start("up");
    String monday =
        event("feeds/prices/mon day+1.xml", "<l><p k='a' v='1'/><p k='b' v='1'/></l>", "01");
    assertThat(monday).contains("mon+day%2B1.xml");
    String first = site.drop(monday);
    assertThat(site.end(first).outcome()).isEqualTo("done records=2 updated=2");
    assertThat(
            site.end(site.drop(event("feeds/prices/tue.xml", "<l><p k='a' v='2'/></l>", "02")))
                .outcome())
        .isEqualTo("done records=1 updated=1");

    User.Result again =
        site.end(site.drop(Json.write(Map.of("Type", "Notification", "Message", monday))));
    assertThat(again.outcome()).isEqualTo("done");
    assertThat(again.err()).contains("has come before, as job " + first);
    assertThat(user.rows("select k, v from prices.p order by 1"))
        .containsExactly("[\"a\",2]", "[\"b\",1]");

    site.drop(monday.replace("ObjectCreated:Put", "ObjectRemoved:Delete"));
    site.drop(event("feeds/prices/tue.xml.md5", "0", "03"));
    User.Result outside = site.end(site.drop(event("private/a.xml", Site.items(1), "04")));
    assertThat(outside.outcome()).isEqualTo("failed");
    assertThat(outside.err()).contains(url("private/a.xml"), "sources.allow");
    assertThat(user.rows("select count(*) from spillway.job")).containsExactly("[5]");
    Standing.until(() -> up.metric("spillway_bucket_events_total{kind=\"new_object\"}") == 4);
    assertThat(up.metric("spillway_bucket_events_total{kind=\"other\"}")).isEqualTo(2);

    // The event of a job that has failed loads when it is sent again.
    String unmapped = event("feeds/prices-old/a.xml", Site.items(3), "05");
    assertThat(site.end(site.drop(unmapped)).err()).contains("there is no mapping \"shop\"");
    String both =
        both(event("feeds/x.xml", Site.items(1), "06"), event("feeds/y.xml", Site.items(1), "07"));
    List<String> together = List.of(site.drop(both), site.drop(unmapped), site.drop(unmapped));
    together.forEach(job -> assertThat(site.end(job).err()).contains("there is no mapping"));
    user.ok("mappings", "add", mapping);
    assertThat(site.end(site.drop(unmapped)).outcome()).isEqualTo("done records=3 created=3");
    assertThat(site.end(site.drop(put("feeds/plain.xml", Site.items(4)))).outcome())
        .isEqualTo("done records=4 created=1 updated=3");
    assertThat(site.end(site.drop(both)).json()).hasSize(3);
  }

  private static String both(String event, String other) {
    return event.replaceFirst("]}$", "") + other.replaceFirst("^.*?\\[", ",");
  }

  @Test
  void anEventIsReadWhetherItsKeyIsEncodedOrNotAndSaysIfItIsOutdated() throws IOException {
    user.environment.put("SPILLWAY_SOURCES_ROUTES", url("") + "=mapping:shop");
    user.ok("mappings", "add", mapping);
    site.start("up");
    String raw = event("feeds/a+b.xml", Site.items(1), "01").replace("%2B", "+");
    assertThat(site.end(site.drop(raw)).outcome()).isEqualTo("done records=1 created=1");

    String outdated = event("feeds/[c]*.xml", Site.items(2), "02");
    put("feeds/[c]*.xml", Site.items(3));
    User.Result newer = site.end(site.drop(outdated));
    assertThat(newer.outcome()).isEqualTo("done records=3 created=2 updated=1");
    assertThat(newer.err()).contains("replaced since this event");

    String two =
        both(
            event("feeds/d.xml", Site.items(4), "03"), event("feeds/e e.xml", Site.items(5), "04"));
    assertThat(site.end(site.drop(two)).json()).hasSize(3);
    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(5));
  }

  /** Puts an object, and returns the event that Amazon would send. */
  private String event(String key, String content, String sequencer) {
    return "{'Records':[{'eventSource':'aws:s3','eventName':'ObjectCreated:Put','s3':{'bucket':{'name':'%s'},'object':{'key':'%s','eTag':'%s','sequencer':'%s'}}}]}"
        .replace('\'', '"')
        .formatted(
            bucket,
            URLEncoder.encode(key, UTF_8).replace("%2F", "/"),
            store.put(bucket, key, content),
            sequencer);
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 65 << 20})
  void blobsGoToS3WholeOrInPartsAndComeBack(int size) throws IOException {
    user.environment.put("SPILLWAY_BLOBS_URL", url("blobs"));
    String text = "0123456789".repeat(size / 10) + "é";

    assertThat(
            user.load(
                    "<item k='1'>" + text + "</item>",
                    "key: '@k', attributes: {text: {path: ., type: file}}")
                .outcome())
        .isEqualTo("done records=1 created=1");

    assertThat(store.client.listObjectsV2(request -> request.bucket(bucket)).contents())
        .singleElement()
        .matches(blob -> blob.key().matches("blobs/(..)/\\1.{62}"));
    String id = user.rows("select node_id from category.item").get(0).replaceAll("\\D", "");
    assertThat(user.run("node", "content", id, "text").out().equals(text)).isTrue();
    assertThat(site.folder.resolve("home/blobs")).doesNotExist();
  }
}
