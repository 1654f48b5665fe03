package dev.spillway.embedded.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.embedded.lease.Namespaces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The lock that a server's own processes hold, from before the first starts until the last has
 * ended, whatever becomes of the Java that started them. Its file names their namespaces.
 *
 * <p>Java's locks belong to one process. This is one of flock(2), which children inherit, so a
 * shell takes it.
 */
final class ServerLock {
  /** Makes a server note among its options that it was started under the lock. */
  static final String MARK = "spillway.locked=on";

  private static final String SCRIPT = "server-lock.sh";
  private static final int HELD = 75;

  private final Path file;
  private final Path data;

  ServerLock(Path file, Path data) {
    this.file = file;
    this.data = data;
  }

  /** Where the processes are that hold it. */
  Whereabouts holders() throws IOException {
    if (!Files.exists(file) || !Files.exists(data)) {
      return Whereabouts.NOWHERE;
    }
    Exit probe = run(List.of("probe"));
    if (probe.status() != HELD) {
      probe.check("locking " + file);
      return Whereabouts.NOWHERE;
    }
    Namespaces own = Namespaces.own();
    List<String> theirs = Files.readAllLines(file);
    if (!theirs.contains(own.network())) {
      return Whereabouts.ELSEWHERE;
    }
    return theirs.contains(own.processes()) ? Whereabouts.HERE : Whereabouts.SAME_NETWORK;
  }

  /** Whether the server that was started last took it, so that a free lock proves its end. */
  boolean coversLastStart() throws IOException {
    Path options = data.resolve("postmaster.opts");
    return Files.exists(file)
        && Files.exists(options)
        && Files.readString(options, ISO_8859_1).contains(MARK);
  }

  /** Takes the lock, clears what a dead server has left, and hands the lock on to a command. */
  Exit startUnder(List<String> command) throws IOException {
    Namespaces own = Namespaces.own();
    return run(
        Stream.concat(Stream.of("start", own.network(), own.processes()), command.stream())
            .toList());
  }

  private Exit run(List<String> arguments) throws IOException {
    return Exit.of(
        data,
        Stream.of(Exit.script(SCRIPT), List.of(file.toString()), arguments)
            .flatMap(List::stream)
            .toList());
  }
}
