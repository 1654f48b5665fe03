package dev.spillway.embedded.postgres;

import dev.spillway.embedded.lease.Namespaces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Looks for a server that holds no {@link ServerLock}, because release 0.1.0 or a person started
 * it.
 */
final class UnlockedServer {
  private UnlockedServer() {}

  /** A process counts as the server only if it works in this very data folder. */
  static Whereabouts find(Programs programs, Path data, PidFile pidFile, String log)
      throws IOException {
    if (!Namespaces.exist()) {
      return runsAsPostgres(pidFile) ? Whereabouts.HERE : Whereabouts.NOWHERE;
    }
    List<String> command = new ArrayList<>(Exit.script("unlocked-server.sh"));
    command.addAll(List.of(String.valueOf(pidFile.pid()), log));
    String answer = Exit.of(data, programs.asTheirUser(command)).output();
    return Arrays.stream(Whereabouts.values())
        .filter(place -> place.name().equals(answer))
        .findFirst()
        .orElse(Whereabouts.UNKNOWN);
  }

  private static boolean runsAsPostgres(PidFile pidFile) {
    return ProcessHandle.of(pidFile.pid())
        .flatMap(process -> process.info().commandLine())
        .filter(line -> line.contains("postgres") && line.endsWith("-p " + pidFile.port()))
        .isPresent();
  }
}
