package dev.spillway.loadtests.faults;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.Broker;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A process that does nothing but run one service, until its input ends. */
public final class ServiceProcess {
  private ServiceProcess() {}

  /** Takes "postgres" and a home; or "kafka", a folder, two ports, and lines of KEY=VALUE. */
  public static void main(String[] arguments) throws Exception {
    Path folder = Path.of(arguments[1]);
    AutoCloseable service =
        arguments[0].equals("kafka")
            ? new Broker(
                folder,
                Integer.parseInt(arguments[2]),
                Integer.parseInt(arguments[3]),
                properties(arguments[4]))
            : EmbeddedPostgres.use(new Home(folder));
    try (service) {
      System.out.println(Member.READY);
      System.in.readAllBytes();
    }
    System.exit(0);
  }

  private static Map<String, String> properties(String lines) {
    Map<String, String> properties = new HashMap<>();
    lines.lines().map(line -> line.split("=", 2)).forEach(pair -> properties.put(pair[0], pair[1]));
    return properties;
  }
}
