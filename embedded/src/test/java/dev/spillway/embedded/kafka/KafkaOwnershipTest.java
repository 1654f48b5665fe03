package dev.spillway.embedded.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.lease.LockFile;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.embedded.lease.Visits;
import dev.spillway.embedded.lease.Visits.Visit;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaOwnershipTest {
  private static final String ELSEWHERE = "it is in use in another container";

  @TempDir Path folder;

  @Test
  void theBrokerIsSharedOnItsNetworkAndRefusedToAnother() throws Exception {
    Home home = new Home(folder);
    try (Visits visits = new Visits("kafka", home)) {
      Visit owner = visits.inSidecar();
      String address = owner.ask("where");
      Visit guest = visits.start();
      assertThat(guest.ask("where")).isEqualTo(address);
      assertThat(visits.inContainer().refusal()).contains(ELSEWHERE, "kafka.bootstrap_servers");

      owner.kill();
      // The guest has yet to start it again, and nobody may get in between.
      assertThat(visits.inContainer().refusal()).contains(ELSEWHERE);
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(() -> assertThat(EmbeddedKafka.runningAt(home)).contains(address));
    }
  }

  /**
   * Release 0.1.0 takes only the lease. To a process in another network, the port is a stranger's.
   */
  @Test
  void anOwnerThatJoinsNoNetworkIsTrustedOnlyIfItsOwnBrokerAnswers() throws Exception {
    Home home = new Home(folder);
    Path kafka = home.folder("kafka");
    List<Integer> ports = new Ports(kafka.resolve("ports")).choose(2);
    try (Visits visits = new Visits("kafka", home);
        LockFile locks = new LockFile(kafka.resolve("lock"));
        Broker unused = new Broker(kafka, ports.get(0), ports.get(1), Map.of())) {
      assertThat(locks.tryAlone()).isPresent();
      assertThat(visits.start().askOnce("where")).isEqualTo(Ports.HOST + ":" + ports.get(0));

      Files.writeString(Broker.dataIn(kafka).resolve("meta.properties"), "cluster.id=another");
      assertThat(visits.start().refusal()).contains(ELSEWHERE);
    }
  }

  @Test
  void aWebServerOnThePortIsNotTakenForTheBroker() throws Exception {
    Home home = new Home(folder);
    Path kafka = home.folder("kafka");
    Files.writeString(
        Files.createDirectory(Broker.dataIn(kafka)).resolve("meta.properties"), "cluster.id=ours");
    try (ServerSocket web = new ServerSocket(0, 1, Ports.loopback())) {
      Files.writeString(kafka.resolve("ports"), web.getLocalPort() + " 1");
      new Thread(() -> answerOnce(web)).start();
      assertThat(EmbeddedKafka.runningAt(home)).isEmpty();
    }
  }

  private static void answerOnce(ServerSocket web) {
    try (Socket client = web.accept()) {
      client.getOutputStream().write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8));
      client.shutdownOutput();
      client.getInputStream().readAllBytes();
    } catch (IOException e) {
      // The client has gone, as it should.
    }
  }
}
