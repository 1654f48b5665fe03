package dev.spillway.embedded.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.embedded.lease.Visits;
import dev.spillway.embedded.lease.Visits.Visit;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whoever comes to a home, and whatever has died there, one server at most works on its data. */
class PostgresOwnershipTest {
  private static final String ADD = "insert into kept values (1)";
  private static final String COUNT = "select count(*) from kept";
  private static final String STARTED = "select pg_postmaster_start_time()";
  private static final String ELSEWHERE = "it is in use in another container";

  @TempDir static Path template;
  @TempDir Path folder;

  private final List<ProcessHandle> leftRunning = new ArrayList<>();
  private Home home;
  private Path data;
  private Visits visits;

  @BeforeAll
  static void createAHome() throws Exception {
    try (Visits first = new Visits("postgres", new Home(template.resolve("home")))) {
      assertThat(first.start().askOnce("create table kept (n int)")).isEqualTo("done");
    }
  }

  @BeforeEach
  void copyIt() throws IOException {
    home = copy(template.resolve("home"), "a home");
    data = home.path().resolve("postgres/data");
    visits = new Visits("postgres", home);
  }

  @AfterEach
  void endWhatIsLeft() {
    visits.close();
    leftRunning.forEach(ProcessHandle::destroyForcibly);
  }

  @Test
  void aServerThatOutlivesItsJavaIsRefusedToAnotherNetworkAndAdoptedInItsOwn() throws Exception {
    Visit parent = visits.start();
    assertThat(parent.ask(ADD)).isEqualTo("done");
    String started = parent.ask(STARTED);
    postmaster();
    assertThat(visits.inContainer().refusal()).contains(ELSEWHERE, home.path().toString());
    parent.kill();

    assertRefusedToAContainerAndAdoptedHere(started);
  }

  @Test
  void aContainerOnTheSameNetworkSharesTheServerAndSignalsNobody() throws Exception {
    Visit first = visits.start();
    String started = first.ask(STARTED);
    postmaster();
    Visit second = visits.inSidecar();
    assertThat(second.ask(ADD)).isEqualTo("done");
    first.leave();
    assertThat(second.askOnce(STARTED)).isEqualTo(started);

    assertThat(visits.start().askOnce(STARTED)).isEqualTo(started);
    assertThat(PidFile.in(data)).isEmpty();
  }

  @Test
  void whenTheServersContainerIsKilledOneThatSharedItStartsItAgain() throws Exception {
    Visit first = visits.inSidecar();
    assertThat(first.ask(ADD)).isEqualTo("done");
    Visit second = visits.start();
    String started = second.ask(STARTED);
    first.kill();

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> second.ask(STARTED), now -> !now.equals(started) && !now.startsWith("failed"));
    assertThat(second.askOnce(COUNT)).isEqualTo("1");
    assertThat(PidFile.in(data)).isEmpty();
  }

  @Test
  void aContainerThatWasKilledWholeStartsAgain() throws Exception {
    for (int run = 0; run < 2; run++) {
      Visit container = visits.inContainer();
      assertThat(container.ask(ADD)).isEqualTo("done");
      assertThat(EmbeddedPostgres.runningAt(home)).isEmpty();
      container.kill();
      await().until(() -> lock().holders() == Whereabouts.NOWHERE);
    }
    assertThat(visits.inContainer().askOnce(COUNT)).isEqualTo("2");
  }

  @Test
  void strangersWithTheProcessIdAndThePortOfADeadServerAreLeftAlone() throws Exception {
    startWithoutLock();
    killServer();
    PidFile dead = PidFile.in(data).orElseThrow();
    Process stranger =
        new ProcessBuilder("sh", "-c", "read line", "postgres", "-p", "" + dead.port()).start();
    leftRunning.add(stranger.toHandle());
    Path pidFile = data.resolve(PidFile.NAME);
    Files.writeString(pidFile, Files.readString(pidFile).replaceFirst("\\d+", "" + stranger.pid()));

    try (ServerSocket taken = new ServerSocket(dead.port(), 1, Ports.loopback())) {
      assertThat(EmbeddedPostgres.runningAt(home)).isEmpty();
      assertThat(visits.start().askOnce("show port"))
          .matches("\\d+")
          .isNotEqualTo("" + taken.getLocalPort());
    }
    assertThat(stranger.isAlive()).isTrue();
  }

  @Test
  void aCopyOfARunningHomeGetsAServerOfItsOwn() throws Exception {
    Visit original = visits.start();
    String started = original.ask(STARTED);
    postmaster();
    try (Visits ofCopy = new Visits("postgres", copy(home.path(), "copy"))) {
      assertThat(ofCopy.start().askOnce(ADD)).isEqualTo("done");
    }
    assertThat(original.ask(STARTED)).isEqualTo(started);
    assertThat(original.askOnce(COUNT)).isEqualTo("0");
  }

  @Test
  void aServerThatHoldsNoLockIsRefusedToAnotherContainerAndAdoptedInItsOwn() throws Exception {
    startWithoutLock();
    Visit visit = visits.start();
    assertThat(visit.ask(ADD)).isEqualTo("done");
    String started = visit.ask(STARTED);
    visit.kill();
    assertThat(lock().holders()).isEqualTo(Whereabouts.NOWHERE);

    assertRefusedToAContainerAndAdoptedHere(started);
  }

  @Test
  void aDeadServerThatHeldNoLockIsRecoveredInAnotherContainer() throws Exception {
    startWithoutLock();
    killServer();
    assertThat(visits.inContainer().askOnce(COUNT)).isEqualTo("0");
  }

  @Test
  void withoutPerlOnlyADeadServerThatHeldNoLockNeedsAWordFromTheUser() throws Exception {
    String path = pathOf("flock", "rm", "cat", "stat", "grep");
    startWithoutLock();
    killServer();
    assertThat(visits.start("env", path).refusal())
        .contains(data.resolve(PidFile.NAME).toString(), "delete that file");
    Files.delete(data.resolve(PidFile.NAME));

    Visit visit = visits.start("env", path);
    assertThat(visit.ask(ADD)).isEqualTo("done");
    visit.kill();
    killServer();
    assertThat(visits.start("env", path).askOnce(COUNT)).isEqualTo("1");
  }

  @Test
  void withoutFlockPerlTakesTheLock() throws Exception {
    String path = pathOf("perl", "rm");
    Visit visit = visits.start("env", path);
    String started = visit.ask(STARTED);
    postmaster();
    visit.kill();
    assertThat(lock().holders()).isEqualTo(Whereabouts.HERE);

    assertThat(visits.start("env", path).askOnce(STARTED)).isEqualTo(started);
    await().until(() -> lock().holders() == Whereabouts.NOWHERE);
  }

  private void assertRefusedToAContainerAndAdoptedHere(String started) throws Exception {
    Optional<PidFile> before = PidFile.in(data);
    assertThat(visits.inContainer().refusal()).contains(ELSEWHERE);
    assertThat(PidFile.in(data)).isPresent().isEqualTo(before);

    assertThat(visits.start().askOnce(STARTED)).isEqualTo(started);
    assertThat(PidFile.in(data)).isEmpty();
    assertThat(visits.start().askOnce(COUNT)).isEqualTo("1");
  }

  /** As release 0.1.0 does. */
  private void startWithoutLock() throws IOException {
    Files.delete(data.resolveSibling("server.lock"));
    Programs programs = new Programs(data.getParent());
    int port = new Ports(data.resolveSibling("port")).choose(1).get(0);
    programs.run(
        data, "pg_ctl", "start", "-D", programs.here(), "-l", "server.log", "-o", "-p " + port);
    postmaster();
  }

  /** The server that was started outside any container, which is ended with the test. */
  private ProcessHandle postmaster() throws IOException {
    ProcessHandle server = ProcessHandle.of(PidFile.in(data).orElseThrow().pid()).orElseThrow();
    leftRunning.add(server);
    return server;
  }

  private void killServer() throws IOException {
    ProcessHandle server = postmaster();
    List<ProcessHandle> all = new ArrayList<>(server.children().toList());
    all.add(0, server);
    all.forEach(ProcessHandle::destroyForcibly);
    // One that has ended, but that nobody has waited for, is alive and has no command.
    await().until(() -> all.stream().allMatch(each -> each.info().command().isEmpty()));
  }

  private ServerLock lock() {
    return new ServerLock(data.resolveSibling("server.lock"), data);
  }

  private Home copy(Path original, String name) throws IOException {
    Exit.of(folder, List.of("cp", "-a", original.toString(), name)).check("cp");
    return new Home(folder.resolve(name));
  }

  /** A PATH with only these programs, which any user finds from the data folder. */
  private String pathOf(String... programs) throws IOException {
    Path bin = Files.createDirectory(data.resolveSibling("bin"));
    for (String program : programs) {
      Optional<Path> found =
          Arrays.stream(System.getenv("PATH").split(":", -1))
              .map(place -> Path.of(place, program))
              .filter(Files::isExecutable)
              .findFirst();
      assumeTrue(System.getenv("CI") != null || found.isPresent(), program + " is not on the PATH");
      Files.copy(found.orElseThrow(), bin.resolve(program));
    }
    return "PATH=../bin";
  }
}
