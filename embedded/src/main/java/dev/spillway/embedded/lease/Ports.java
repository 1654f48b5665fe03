package dev.spillway.embedded.lease;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.file.PrivateFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A service's ports on loopback, kept in a file so that it comes back where its clients look for
 * it.
 */
public final class Ports {
  public static final String HOST = "127.0.0.1";

  /**
   * Below the range from which systems number outgoing connections, which could take a port between
   * two runs.
   */
  private static final int LOWEST = 15_000;

  private static final int HIGHEST = 32_000;

  private final Path file;

  public Ports(Path file) {
    this.file = file;
  }

  /** The ports that were last chosen; none if there never were any. */
  public List<Integer> last() throws IOException {
    String text = Files.exists(file) ? Files.readString(file).strip() : "";
    return text.matches("[0-9]{1,5}( [0-9]{1,5})*")
        ? Pattern.compile(" ").splitAsStream(text).map(Integer::valueOf).toList()
        : List.of();
  }

  /** Chooses free ports: the last ones where it can. */
  public List<Integer> choose(int count) throws IOException {
    List<Integer> ports =
        Stream.concat(
                last().stream(), ThreadLocalRandom.current().ints(1000, LOWEST, HIGHEST).boxed())
            .distinct()
            .filter(Ports::isFree)
            .limit(count)
            .toList();
    if (ports.size() < count) {
      throw new IOException("no port on " + HOST + " can be listened on");
    }
    PrivateFiles.replace(file, ports.stream().map(String::valueOf).collect(joining(" ", "", "\n")));
    return ports;
  }

  public static InetAddress loopback() throws IOException {
    return InetAddress.getAllByName(HOST)[0];
  }

  public static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.setReuseAddress(true);
      socket.bind(new InetSocketAddress(loopback(), port));
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
