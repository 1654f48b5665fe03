package dev.spillway.ingest.source.remote;

import static dev.spillway.ingest.source.remote.Loopback.send;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.OwnSources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The SDK reads its home from the environment, so it runs in a process of its own. That has no
 * metadata service, and one server on loopback for all of Amazon's.
 */
class S3ServerTest {
  private static final String CONFIG =
      """
      [profile plain]
      region = eu-west-3
      aws_access_key_id = PLAIN
      aws_secret_access_key = secret
      [profile single]
      region = ap-south-1
      sso_session = work
      sso_account_id = 1
      sso_role_name = reader
      [profile legacy]
      sso_start_url = https://start.example
      sso_region = eu-north-1
      sso_account_id = 1
      sso_role_name = reader
      [profile login]
      region = ca-central-1
      login_session = arn:me
      [profile ended]
      sso_session = old
      sso_account_id = 1
      sso_role_name = reader
      [profile gone]
      region = ca-central-1
      login_session = arn:nobody
      [sso-session work]
      sso_start_url = https://start.example
      sso_region = eu-north-1
      [sso-session old]
      sso_start_url = https://start.example
      sso_region = eu-north-1
      """;
  private static final String SSO_TOKEN =
      """
      {"accessToken": "token", "expiresAt": "%s-01-01T00:00:00Z"}""";
  private static final String LOGIN_TOKEN =
      """
      {"accessToken": {"accessKeyId": "LOGIN", "secretAccessKey": "secret", "sessionToken": "token",
         "accountId": "1", "expiresAt": "2100-01-01T00:00:00Z"},
       "clientId": "client", "dpopKey": "key", "refreshToken": "token"}""";
  private static final String ROLE =
      """
      {"roleCredentials": {"accessKeyId": "ROLE", "secretAccessKey": "secret",
         "sessionToken": "token", "expiration": 4102444800000}}""";

  /** The key and the region of each request to S3. */
  private final Set<String> signatures = ConcurrentHashMap.newKeySet();

  @TempDir Path home;

  /** Lists a bucket with each of some profiles. */
  static final class Lister {
    private Lister() {}

    public static void main(String[] profiles) throws IOException {
      for (String profile : profiles) {
        System.setProperty("aws.profile", profile);
        try (OwnSources own = new OwnSources(Path.of(System.getenv("HOME")), Map.of())) {
          System.out.println(profile + " " + own.list("s3://bucket/") + " " + own.told);
        } catch (Failure e) {
          System.out.println(profile + " " + e.getMessage().replace('\n', ' '));
        }
      }
    }
  }

  @Test
  void eachKindOfProfileListsABucketAsAFolderInItsRegion() throws Exception {
    cache("sso", "SHA-1", "work", SSO_TOKEN.formatted(2100));
    cache("sso", "SHA-1", "https://start.example", SSO_TOKEN.formatted(2100));
    cache("sso", "SHA-1", "old", SSO_TOKEN.formatted(2000));
    cache("login", "SHA-256", "arn:me", LOGIN_TOKEN);
    Files.writeString(home.resolve(".aws/config"), CONFIG);
    ProcessBuilder lister =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Lister.class.getName(),
                "plain",
                "single",
                "legacy",
                "login",
                "ended",
                "gone")
            .redirectError(home.resolve("errors").toFile());
    List<String> lines;
    try (Loopback amazon = new Loopback()) {
      lister.environment().clear();
      lister.environment().put("HOME", home.toString());
      lister.environment().put("AWS_EC2_METADATA_DISABLED", "true");
      lister.environment().put("AWS_ENDPOINT_URL", amazon.serve((exchange, n) -> answer(exchange)));
      lines = new String(lister.start().getInputStream().readAllBytes(), UTF_8).lines().toList();
    }

    assertThat(lines).as(Files.readString(home.resolve("errors"))).hasSize(6);
    assertThat(lines.subList(0, 4))
        .allMatch(line -> line.contains(Folders.SOURCES.toString()))
        .allMatch(line -> line.contains(Folders.PASSED_OVER));
    assertThat(lines.get(4)).endsWith("aws sso login --profile ended");
    assertThat(lines.get(5)).endsWith("aws login --profile gone");
    assertThat(signatures)
        .containsExactlyInAnyOrder(
            "PLAIN eu-west-3", "ROLE ap-south-1", "ROLE us-east-1", "LOGIN ca-central-1");
  }

  private void cache(String kind, String digest, String session, String token)
      throws IOException, NoSuchAlgorithmException {
    byte[] hash = MessageDigest.getInstance(digest).digest(session.getBytes(UTF_8));
    Files.writeString(
        Files.createDirectories(home.resolve(".aws/" + kind + "/cache"))
            .resolve(HexFormat.of().formatHex(hash) + ".json"),
        token);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    if (path.equals("/federation/credentials")) {
      send(exchange, 200, ROLE);
      return;
    }
    signatures.add(
        exchange
            .getRequestHeaders()
            .getFirst("Authorization")
            .replaceFirst(".*Credential=(\\w+)/\\d+/([^/]+)/.*", "$1 $2"));
    String file = Folders.MIXED.get(path.replace("/bucket/", ""));
    if (file != null) {
      Loopback.sendRange(exchange, "1", file.getBytes(UTF_8));
      return;
    }
    send(
        exchange,
        200,
        Folders.MIXED.entrySet().stream()
            .map(
                each ->
                    "<Contents><Key>%s</Key><Size>%d</Size><ETag>1</ETag></Contents>"
                        .formatted(each.getKey(), each.getValue().length()))
            .collect(joining("", "<ListBucketResult>", "</ListBucketResult>")));
  }
}
