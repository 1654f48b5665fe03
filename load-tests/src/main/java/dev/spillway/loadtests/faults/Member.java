package dev.spillway.loadtests.faults;

import static java.util.Objects.requireNonNull;

import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One process of the cluster, which can be killed, frozen and started again. */
final class Member {
  static final String READY = "ready";

  private final String name;
  private final ProcessBuilder command;
  private final Path folder;
  private @Nullable Process process;
  private int starts;

  Member(
      String name,
      Path folder,
      Map<String, String> environment,
      Class<?> main,
      String... arguments) {
    List<String> words =
        new ArrayList<>(
            List.of(
                Bench.JAVA,
                "-Xmx384m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    words.addAll(List.of(arguments));
    this.name = name;
    this.folder = folder;
    this.command = new ProcessBuilder(words).redirectErrorStream(true);
    command.environment().keySet().removeIf(variable -> variable.startsWith("SPILLWAY_"));
    command.environment().putAll(environment);
  }

  Member start() throws IOException {
    starts++;
    process = command.redirectOutput(log().toFile()).start();
    return this;
  }

  /** Fails if the process has ended by itself. */
  boolean isReady() throws IOException {
    String log = Files.readString(log());
    if (!process().isAlive()) {
      throw new IllegalStateException(name + " has ended:\n" + log);
    }
    return log.contains(READY);
  }

  /** Waits for a command to end, and returns what it printed. */
  String output(Duration patience) throws IOException, InterruptedException {
    if (!process().waitFor(patience.toSeconds(), TimeUnit.SECONDS)) {
      kill();
      throw new IllegalStateException(name + " did not end:\n" + Files.readString(log()));
    }
    return Files.readString(log());
  }

  boolean isAlive() {
    return process().isAlive();
  }

  void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Sends STOP or CONT, for which Java has no call. */
  void signal(String signal) throws IOException, InterruptedException {
    if (new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process().pid()).start().waitFor()
        != 0) {
      throw new IOException("cannot send " + signal + " to " + name);
    }
  }

  @Override
  public String toString() {
    return name;
  }

  private Process process() {
    return requireNonNull(process);
  }

  private Path log() {
    return folder.resolve(name + "-" + starts + ".log");
  }
}
