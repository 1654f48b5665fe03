package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.embedded.kafka.Broker;
import dev.spillway.embedded.lease.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker with TLS and SASL, which is not there yet when the process starts. */
class SecuredKafkaTest {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"spillway\" password=\"%s\"%s;";
  private static final String SECRET = "open-sesame-7";

  @Test
  void upWaitsForTheBrokerSaysSoOnceLoadsAndLogsNoSecret(@TempDir Path folder) throws Exception {
    String keys = folder.resolve("keys.p12").toString();
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=broker",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keys,
                "-storepass",
                SECRET)
            .start();
    assertThat(keytool.waitFor()).isZero();
    List<Integer> ports = new Ports(folder.resolve("ports")).choose(3);
    User user = User.withServices(folder);
    user.environment.putAll(
        Map.of(
            "SPILLWAY_KAFKA_BOOTSTRAP_SERVERS",
            "127.0.0.1:" + ports.get(2),
            "SPILLWAY_KAFKA_SECURITY_PROTOCOL",
            "SASL_SSL",
            "SPILLWAY_KAFKA_SASL_MECHANISM",
            "PLAIN",
            "SPILLWAY_KAFKA_SASL_JAAS_CONFIG",
            LOGIN.formatted(SECRET, ""),
            "SPILLWAY_KAFKA_SSL_TRUSTSTORE_LOCATION",
            keys,
            "SPILLWAY_KAFKA_SSL_TRUSTSTORE_PASSWORD",
            SECRET,
            "SPILLWAY_SOURCES_ALLOW",
            folder.toString(),
            "SPILLWAY_LOG_FORMAT",
            "json",
            "SPILLWAY_LOG_LEVEL",
            "debug"));
    Map<String, String> secured =
        Map.of(
            "listeners",
            "PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d,SASL_SSL://127.0.0.1:%d"
                .formatted(ports.get(0), ports.get(1), ports.get(2)),
            "listener.security.protocol.map",
            "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "listener.name.sasl_ssl.plain.sasl.jaas.config",
            LOGIN.formatted(SECRET, " user_spillway=\"" + SECRET + "\""),
            "ssl.keystore.location",
            keys,
            "ssl.keystore.password",
            SECRET);

    try (Standing up = new Standing(user, "up")) {
      Standing.until(() -> up.log().contains("Waiting for Kafka"));
      assertThat(List.of(up.get("/healthz"), up.get("/readyz")))
          .containsExactly("200 waiting for Kafka\n", "503 waiting for Kafka\n");
      Broker broker =
          new Broker(
              Files.createDirectory(folder.resolve("broker")), ports.get(0), ports.get(1), secured);
      try (broker) {
        // A record that needs several messages, and a job whose error would quote the secret.
        String large =
            user.run(
                    "submit",
                    user.file(
                        "in.xml",
                        "<l><i><t>" + "x".repeat(3 << 20) + "</t></i><i><t>y</t></i></l>"))
                .out()
                .strip();
        String telling = user.run("submit", "/" + SECRET).out().strip();
        assertThat(user.run("jobs", "wait", large, telling, "--json").outcome())
            .isEqualTo("done records=2 created=2");
        assertThat(user.rows("select max(length(t)) from category.i"))
            .containsExactly("[" + (3 << 20) + "]");
        assertThat(up.get("/readyz")).isEqualTo("200 ok\n");
        Standing.until(() -> up.log().contains("\"job\":\"" + telling));
        user.environment.put("SPILLWAY_KAFKA_SASL_JAAS_CONFIG", LOGIN.formatted("a-wrong-one", ""));
        User.Result refused = user.run("submit", "/a");
        assertThat(refused.err()).contains("Authentication failed").doesNotContain("a-wrong-one");
        up.stop();
      }
      assertThat(up.log())
          .containsOnlyOnce("Waiting for Kafka")
          .containsOnlyOnce("Kafka is back")
          .contains("/***")
          .doesNotContain(SECRET);
      assertThat(up.log().lines().map(User::parse))
          .allMatch(line -> line.has("time") && line.has("level") && line.has("message"));
    }
  }
}
