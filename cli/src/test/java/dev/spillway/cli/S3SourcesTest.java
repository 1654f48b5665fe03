package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Against S3Proxy, in a process of its own. It checks signatures, and lists 1,000 keys at a time.
 */
class S3SourcesTest {
  private static final String KEY = "test-access-key";
  private static final String SECRET = "test-secret-key";

  private static Process server;
  private static String endpoint;
  private static S3Client client;
  private static int buckets;

  private final Site site;
  private final User user;
  private final String bucket = "bucket" + ++buckets;
  private final String mapping;

  S3SourcesTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.mapping = user.file("shop.yaml", Site.MAPPING);
    client.createBucket(request -> request.bucket(bucket));
    user.environment.putAll(
        Map.of(
            "SPILLWAY_S3_ENDPOINT", endpoint,
            "SPILLWAY_S3_ACCESS_KEY", KEY,
            "SPILLWAY_S3_SECRET_KEY", SECRET,
            "SPILLWAY_SOURCES_ALLOW", url("feeds/"),
            "SPILLWAY_SPLIT_SIZE", "512KB"));
  }

  @BeforeAll
  static void startServer(@TempDir Path folder) throws IOException {
    int port = new Ports(folder.resolve("port")).choose(1).get(0);
    endpoint = "http://127.0.0.1:" + port;
    Path settings =
        Files.writeString(
            folder.resolve("s3proxy.conf"),
            "s3proxy.endpoint=%s%ns3proxy.authorization=aws-v4%ns3proxy.identity=%s%ns3proxy.credential=%s%njclouds.provider=transient%n"
                .formatted(endpoint, KEY, SECRET));
    server =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx768m",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Path.of(System.getProperty("project.root"), "cli/target/servers/s3proxy.jar")
                    .toString(),
                "--properties",
                settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("s3proxy.log").toFile())
            .start();
    client =
        S3Client.builder()
            .endpointOverride(URI.create(endpoint))
            .forcePathStyle(true)
            .region(Region.US_EAST_1)
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .credentialsProvider(
                StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY, SECRET)))
            .build();
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .until(() -> client.listBuckets().buckets().isEmpty());
  }

  @AfterAll
  static void stopServer() {
    server.destroyForcibly().onExit().join();
    client.close();
  }

  @AfterEach
  void stop() {
    site.close();
  }

  private String url(String key) {
    return "s3://" + bucket + "/" + key;
  }

  private String put(String key, String content) {
    client.putObject(request -> request.bucket(bucket).key(key), RequestBody.fromString(content));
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
        .doesNotContain(KEY, "wrong-secret");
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

    assertThat(client.listObjectsV2(request -> request.bucket(bucket)).contents())
        .singleElement()
        .matches(blob -> blob.key().matches("blobs/(..)/\\1.{62}"));
    String id = user.rows("select node_id from category.item").get(0).replaceAll("\\D", "");
    assertThat(user.run("node", "content", id, "text").out().equals(text)).isTrue();
    assertThat(site.folder.resolve("home/blobs")).doesNotExist();
  }
}
