package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs commands as processes of their own on one home, with its embedded services. */
final class Processes implements AutoCloseable {
  private final Path folder;
  private final List<String> command;
  private final Map<Process, Path> logs = new LinkedHashMap<>();

  /** Each command starts with {@code prefix}, and gets a heap of {@code heap}. */
  Processes(Path folder, List<String> prefix, String classPath, String heap) {
    this.folder = folder;
    this.command = new ArrayList<>(prefix);
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx" + heap,
            "-XX:TieredStopAtLevel=1",
            "-XX:+ExitOnOutOfMemoryError",
            "-cp",
            classPath,
            Spillway.class.getName()));
  }

  Processes(Path folder, String heap) {
    this(folder, List.of(), System.getProperty("java.class.path"), heap);
  }

  Home home() {
    return new Home(folder.resolve("a home"));
  }

  Process start(String... arguments) throws IOException {
    return start(Map.of(), arguments);
  }

  Process start(Map<String, String> environment, String... arguments) throws IOException {
    return start(List.of(), environment, arguments);
  }

  /** Starts a command through another, such as unshare. */
  Process start(List<String> through, Map<String, String> environment, String... arguments)
      throws IOException {
    Path log = folder.resolve(logs.size() + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.of(through, command, List.of(arguments)).flatMap(List::stream).toList());
    builder.environment().keySet().removeIf(name -> name.startsWith("SPILLWAY_"));
    builder.environment().put(Home.VARIABLE, home().path().toString());
    builder.environment().putAll(environment);
    Process process =
        builder
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    logs.put(process, log);
    return process;
  }

  /** Waits for a process, checks that it went well, and returns all that it printed. */
  String outputOf(Process process) throws IOException, InterruptedException {
    int status = process.waitFor();
    String output = printedBy(process);
    assertThat(status).as(output).isZero();
    return output;
  }

  String printedBy(Process process) throws IOException {
    return Files.readString(logs.get(process));
  }

  String run(String... arguments) throws IOException, InterruptedException {
    return outputOf(start(arguments));
  }

  Optional<ProcessHandle> postgres() throws IOException {
    Path pidFile = home().path().resolve("postgres/data/postmaster.pid");
    return Files.exists(pidFile)
        ? ProcessHandle.of(Long.parseLong(Files.readAllLines(pidFile).get(0)))
        : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    logs.keySet().forEach(process -> process.destroyForcibly().onExit().join());
    postgres().ifPresent(ProcessHandle::destroy);
  }
}
