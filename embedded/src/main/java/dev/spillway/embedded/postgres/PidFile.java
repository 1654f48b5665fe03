package dev.spillway.embedded.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a server has last written about itself. It outlasts a crash, so it never shows that the
 * server runs.
 */
record PidFile(long pid, int port, String state) {
  static final String NAME = "postmaster.pid";

  /** Its lines are the process id, the folder, the start time, the port, and eighth the state. */
  static Optional<PidFile> in(Path data) throws IOException {
    List<String> lines;
    try {
      lines = Files.readAllLines(data.resolve(NAME), ISO_8859_1);
    } catch (NoSuchFileException stopped) {
      return Optional.empty();
    }
    return lines.size() > 3
            && lines.get(0).matches("[0-9]{1,18}")
            && lines.get(3).matches("[0-9]{1,5}")
        ? Optional.of(
            new PidFile(
                Long.parseLong(lines.get(0)),
                Integer.parseInt(lines.get(3)),
                lines.size() > 7 ? lines.get(7).strip() : "starting"))
        : Optional.empty();
  }

  boolean isReady() {
    return state.equals("ready");
  }
}
