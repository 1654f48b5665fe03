package dev.spillway.ingest.source.remote;

import static dev.spillway.ingest.source.remote.Loopback.send;
import static dev.spillway.ingest.source.remote.Loopback.sendRange;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.OwnSources;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.Url;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebServerTest {
  private static final int LARGE = 600_000;

  private final Path folder;
  private final OwnSources own;
  private final Loopback web = new Loopback();

  WebServerTest(@TempDir Path folder) throws IOException {
    this.folder = folder;
    this.own = new OwnSources(folder, Map.of());
  }

  @AfterEach
  void stop() throws IOException {
    own.close();
    web.close();
  }

  /** A file in which each stretch differs from all others, and from that of another edition. */
  private static byte[] file(String edition, int size) {
    StringBuilder text = new StringBuilder();
    while (text.length() < size) {
      text.append('<').append(edition).append(text.length()).append("/>");
    }
    return text.substring(0, size).getBytes(UTF_8);
  }

  private static void busy(HttpExchange exchange, int status, String wait) throws IOException {
    exchange.getResponseHeaders().set("Retry-After", wait);
    send(exchange, status, "");
  }

  private String readWithin(Duration limit, Duration silence, String url) throws IOException {
    try (Servers servers =
        new Servers(
            Settings.read(new Home(folder), Map.of(), Map.of()),
            other -> false,
            true,
            () -> new Patience(limit, silence, own.told::add))) {
      return OwnSources.text(
          servers.open(Url.parse(url), () -> Files.createTempFile(folder, "copy", "")));
    }
  }

  @Test
  void theWaitThatAServerAsksForIsKeptAndAnnounced() throws IOException {
    AtomicLong opens = new AtomicLong();
    String url =
        web.serve(
            (exchange, number) -> {
              if (number == 1) {
                opens.set(System.nanoTime() + 1_000_000_000);
                busy(exchange, 429, "1");
              } else {
                send(exchange, System.nanoTime() - opens.get() < 0 ? 400 : 200, "<a/>");
              }
            });

    assertThat(own.text(url + "/a.xml?token=hidden")).isEqualTo("<a/>");
    assertThat(own.told)
        .containsExactly(
            url + "/a.xml: waiting 1 second, since the server answers with status 429");
  }

  @Test
  void theWaitMayBeLongerThanAServerThatHasNeverAnsweredGets() {
    Retries retries =
        new Retries("it", new Patience(Duration.ofMinutes(2), Patience.SILENCE, own.told::add))
            .atFirstContact();
    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> retries.pauseAfter(new Busy("it is busy", Duration.ofMinutes(2))))
        .hasMessage("the reading was stopped");

    assertThat(Thread.interrupted()).isTrue();
    assertThat(own.told).containsExactly("it: waiting 120 seconds, since it is busy");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          503 | "3600"
          202 | "3599.5"
          429 | EEE, dd MMM yyyy HH:mm:ss "GMT"
          403 | EEEE, dd-MMM-yy HH:mm:ss "GMT"
          503 | EEE MMM ppd HH:mm:ss yyyy
          """)
  void aWaitBeyondTheLimitFailsAtOnce(int status, String format) {
    DateTimeFormatter inAnHour = DateTimeFormatter.ofPattern(format.replace('"', '\''), Locale.US);
    String url =
        web.serve(
            (exchange, number) ->
                busy(
                    exchange,
                    status,
                    inAnHour.format(ZonedDateTime.now(ZoneOffset.UTC).plusHours(1))));

    assertThatThrownBy(() -> own.text(url))
        .hasMessageFindingMatch("status " + status + ", and asks for a wait of 3,(59.|600) seconds")
        .hasMessageContaining("sources.retry_seconds");
    assertThat(web.requests).hasValue(1);
  }

  @ParameterizedTest
  @CsvSource({"100, false, 1", "100, true, 1", "600000, false, 1", "600000, true, 2"})
  void aLinkThatIsGoodForOneRequestIsRead(int size, boolean ranges, int requests)
      throws IOException {
    byte[] file = file("a", size);
    String url =
        web.serve(
            (exchange, number) -> {
              if (number > 1) {
                send(exchange, 410, "");
              } else if (ranges) {
                sendRange(exchange, "1", file);
              } else {
                send(exchange, 200, new String(file, UTF_8));
              }
            });

    assertThat(own.text(url).getBytes(UTF_8)).isEqualTo(file);
    assertThat(web.requests).hasValue(requests);
  }

  @Test
  void soIsAMemberOfAnArchiveBehindOne() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("a.xml"));
      zip.write("<a/>".getBytes(UTF_8));
    }
    String url = web.serve((exchange, number) -> sendRange(exchange, "1", bytes.toByteArray()));

    assertThat(own.text(url + "/all.zip!/a.xml")).isEqualTo("<a/>");
    assertThat(web.requests).hasValue(1);
  }

  @Test
  void aServerMayTakeLongerToBeginThanItMayPauseLater() throws IOException {
    String url =
        web.serve(
            (exchange, number) -> {
              Thread.sleep(250);
              exchange.sendResponseHeaders(200, 0);
              exchange.getResponseBody().flush();
              Thread.sleep(250);
              exchange.getResponseBody().write("<a/>".getBytes(UTF_8));
              exchange.getResponseBody().close();
            });

    assertThat(readWithin(Duration.ofSeconds(20), Duration.ofMillis(150), url)).isEqualTo("<a/>");
  }

  @Test
  void aTransferThatStallsGoesOnAfterTheShorterTime() throws IOException {
    byte[] file = file("a", 1000);
    String url =
        web.serve(
            (exchange, number) -> {
              sendRange(exchange, "1", file, number == 1 ? 400 : 1000);
              if (number == 1) {
                new CountDownLatch(1).await();
              }
            });

    assertThat(readWithin(Duration.ofHours(1), Duration.ofMillis(100), url).getBytes(UTF_8))
        .isEqualTo(file);
  }

  @Test
  void aServerThatNeverBeginsIsGivenUp() {
    String url = web.serve((exchange, number) -> new CountDownLatch(1).await());

    assertThatThrownBy(() -> readWithin(Duration.ZERO, Duration.ofMillis(100), url))
        .hasMessageContainingAll("it sent nothing for", "sources.retry_seconds");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ababababab", "aababbbabbaabbbbba", "ever new"})
  void theSameBytesUnderOtherVersionsAreReadAlsoThroughABreak(String tags) throws IOException {
    byte[] file = file("a", LARGE);
    String url =
        web.serve(
            (exchange, number) ->
                sendRange(
                    exchange,
                    tags.matches("[ab]*")
                        ? "" + tags.charAt((number - 1) % tags.length())
                        : "" + number,
                    file,
                    number == 1 ? 300_000 : LARGE));

    assertThat(own.text(url).getBytes(UTF_8)).isEqualTo(file);
  }

  @Test
  void anotherWorkerReadsTheVersionThatWasPlanned() throws IOException {
    byte[] file = file("a", LARGE);
    String url =
        web.serve(
            (exchange, number) ->
                sendRange(exchange, number > 2 && number % 2 == 1 ? "b" : "a", file));
    try (Source planned = own.sources.open(url, url)) {
      Source again = own.sources.reopen(url, planned.fingerprint());

      assertThat(planned.isCopy()).isFalse();
      assertThat(again.fingerprint()).isEqualTo(planned.fingerprint());
      assertThat(OwnSources.text(again).getBytes(UTF_8)).isEqualTo(file);
    }
  }

  /** The file is being copied, or read in ranges, or has been read and is checked. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aFileThatChangesWhileItIsReadFails(int lastOfTheOld) {
    byte[] old = file("a", LARGE);
    byte[] fresh = file("b", LARGE);
    String url =
        web.serve(
            (exchange, number) ->
                sendRange(
                    exchange,
                    number > lastOfTheOld ? "new" : "old",
                    number > lastOfTheOld ? fresh : old,
                    number == 1 ? 300_000 : LARGE));

    assertThatThrownBy(() -> own.text(url)).hasMessageContaining("changed while it was read");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, /b%C3%BCcher%20%5B1%5D.xml", "ISO-8859-1, /b%FCcher%20%5B1%5D.xml"})
  void aRedirectWithRawBytesLeadsToTheSameBytes(Charset encoding, String expected)
      throws IOException {
    String url =
        web.serve(
            (exchange, number) -> {
              exchange
                  .getResponseHeaders()
                  .set("Location", new String("bücher [1].xml".getBytes(encoding), ISO_8859_1));
              send(exchange, number == 1 ? 302 : 200, exchange.getRequestURI().getRawPath());
            });

    assertThat(own.text(url + "/latest.xml")).isEqualTo(expected);
  }
}
