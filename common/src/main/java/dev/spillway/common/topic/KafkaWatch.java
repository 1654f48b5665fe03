package dev.spillway.common.topic;

import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Outages;
import java.time.Duration;
import org.apache.kafka.common.errors.RetriableException;

/** Notices that the brokers are away, and that they are back. Kafka's clients just wait. */
public final class KafkaWatch {
  private KafkaWatch() {}

  /** Starts to watch. The loop fails if a topic is deleted, or the brokers refuse this process. */
  public static Loop start(Kafka kafka, Outages outages) {
    return new Loop(
            "watch on Kafka",
            Duration.ofSeconds(2),
            () -> {
              try {
                kafka
                    .checkTopics()
                    .ifPresentOrElse(
                        partition ->
                            outages.away(
                                Outages.Service.KAFKA,
                                "no broker that has " + partition + " is up"),
                        () -> outages.back(Outages.Service.KAFKA));
              } catch (RetriableException away) {
                outages.away(Outages.Service.KAFKA, "no broker answers");
                kafka.renewAdmin();
              }
            })
        .start();
  }
}
