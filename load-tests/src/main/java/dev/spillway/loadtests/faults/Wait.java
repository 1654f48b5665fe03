package dev.spillway.loadtests.faults;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.common.KafkaException;

/** Waits for conditions, through outages of the services. */
final class Wait {
  /** Something that comes true in time. */
  @FunctionalInterface
  interface Condition {
    boolean holds() throws IOException, SQLException;
  }

  static final Duration PATIENCE = Duration.ofMinutes(4);

  private Wait() {}

  static void until(String what, Condition condition) throws IOException, InterruptedException {
    Exception last = null;
    for (Instant end = Instant.now().plus(PATIENCE);
        end.isAfter(Instant.now());
        Thread.sleep(100)) {
      try {
        if (condition.holds()) {
          return;
        }
      } catch (SQLException | KafkaException away) {
        last = away;
      }
    }
    throw new IllegalStateException("waited in vain for " + what, last);
  }
}
