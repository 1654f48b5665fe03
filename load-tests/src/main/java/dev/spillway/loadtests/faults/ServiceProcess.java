package dev.spillway.loadtests.faults;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.nio.file.Path;

/** A process that does nothing but run one of a home's services, until its input ends. */
public final class ServiceProcess {
  private ServiceProcess() {}

  /** Takes "kafka" or "postgres", and the home. */
  public static void main(String[] arguments) throws Exception {
    Home home = new Home(Path.of(arguments[1]));
    AutoCloseable service =
        arguments[0].equals("kafka") ? EmbeddedKafka.use(home) : EmbeddedPostgres.use(home);
    try (service) {
      System.out.println(Member.READY);
      System.in.readAllBytes();
    }
    System.exit(0);
  }
}
