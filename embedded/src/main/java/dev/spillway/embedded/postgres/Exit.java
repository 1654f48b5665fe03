package dev.spillway.embedded.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/** How a program has ended, and all that it printed. */
record Exit(int status, String output) {
  /** Runs a command in a folder to its end, without the variables that would mislead PostgreSQL. */
  static Exit of(Path folder, List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("PG") || name.startsWith("SPILLWAY_"));
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Exit(process.onExit().join().exitValue(), output.strip());
  }

  /** The start of a command that runs a shell script of this package; its arguments follow. */
  static List<String> script(String name) throws IOException {
    try (InputStream text = requireNonNull(Exit.class.getResourceAsStream(name))) {
      return List.of("/bin/sh", "-c", new String(text.readAllBytes(), UTF_8), name);
    }
  }

  /** Fails, with what was printed, unless all went well. */
  Exit check(String program) throws IOException {
    if (status != 0) {
      throw new IOException(program + " failed: " + output);
    }
    return this;
  }
}
