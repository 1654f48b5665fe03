package dev.spillway.embedded.lease;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Starts {@link Visitor}s of one service, here or as in a container, and ends those that are left.
 */
public final class Visits implements AutoCloseable {
  /** One visitor. */
  public record Visit(Process process) {
    public String ask(String line) throws IOException {
      process.outputWriter(UTF_8).append(line).append('\n').flush();
      return process.inputReader(UTF_8).readLine();
    }

    public void leave() throws IOException, InterruptedException {
      process.getOutputStream().close();
      assertThat(process.waitFor()).isZero();
    }

    /** Asks, and leaves. */
    public String askOnce(String line) throws IOException, InterruptedException {
      String answer = ask(line);
      process.getOutputStream().close();
      assertThat(process.waitFor()).as(answer).isZero();
      return answer;
    }

    /** What a visitor says who is not let in. */
    public String refusal() throws IOException, InterruptedException {
      process.getOutputStream().close();
      assertThat(process.waitFor()).isEqualTo(1);
      return process.inputReader(UTF_8).readLine();
    }

    /** Kills the process; or, if it is a container, all that is in it. */
    public void kill() {
      process.destroyForcibly().onExit().join();
    }
  }

  private final String service;
  private final Home home;
  private final List<Visit> started = new ArrayList<>();

  public Visits(String service, Home home) {
    this.service = service;
    this.home = home;
  }

  /** Starts a visitor through a command, if one is given. */
  public Visit start(String... through) throws IOException {
    List<String> command = new ArrayList<>(List.of(through));
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "-cp",
            System.getProperty("java.class.path"),
            Visitor.class.getName(),
            service,
            home.path().toString()));
    Visit visit =
        new Visit(
            new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start());
    started.add(visit);
    return visit;
  }

  /** With process ids, shared memory and a loopback of its own. */
  public Visit inContainer() throws IOException, InterruptedException {
    return unshared("-pfin", "ip link set lo up");
  }

  /** With process ids and shared memory of its own, but this loopback. */
  public Visit inSidecar() throws IOException, InterruptedException {
    return unshared("-pfi", "true");
  }

  @Override
  public void close() {
    started.forEach(Visit::kill);
  }

  private Visit unshared(String namespaces, String first) throws IOException, InterruptedException {
    String enter =
        "exec unshare "
            + namespaces
            + " --mount-proc --kill-child sh -c '"
            + first
            + " && \"$@\"' sh ";
    assumeTrue(
        System.getenv("CI") != null
            || new ProcessBuilder("sh", "-c", enter + "true").start().waitFor() == 0,
        "this needs unshare, ip, and the right to use them");
    return start("sh", "-c", enter + "\"$@\"", "sh");
  }
}
