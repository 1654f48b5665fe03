package dev.spillway.indexer.consume;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.write.MessageStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads of one process that store the rows topic, and delete from it what is committed. */
public final class Indexers implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Indexers.class);
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(250);

  private final Kafka kafka;
  private final Outages outages;
  private final PartitionQueues lanes;
  private final List<Loop> writers = new ArrayList<>();
  private final List<Loop> others;
  private Map<TopicPartition, Long> deletedBelow = Map.of();

  /**
   * Starts the threads.
   *
   * @param inGroup whether to share the partitions with other processes, or to read them all
   */
  public Indexers(
      Kafka kafka,
      Database database,
      int threads,
      Outages outages,
      Metrics metrics,
      boolean inGroup) {
    this.kafka = kafka;
    this.outages = outages;
    this.lanes = new PartitionQueues(threads);
    RowsReader reader = new RowsReader(kafka, lanes, metrics, inGroup);
    MessageStore store = new MessageStore(database, metrics);

    for (int i = 0; i < threads; i++) {
      writers.add(new Loop("indexer", Duration.ZERO, () -> write(store)).start());
    }
    this.others =
        List.of(
            new Loop("deleter", Duration.ofMillis(300), this::deleteStored, this::deleteLast)
                .start(),
            new Loop("reader", Duration.ZERO, reader::step, reader::close).start());
  }

  /** Fails if a thread has. */
  public void checkHealth() {
    writers.forEach(Loop::checkHealth);
    others.forEach(Loop::checkHealth);
  }

  /** True of one process in the group at a time. */
  public boolean ownsFirstPartition() {
    return lanes.has(0);
  }

  /** Lets each thread finish its transaction. */
  @Override
  public void close() {
    writers.forEach(Loop::stop);
    lanes.close();
    writers.forEach(Loop::close);
    others.forEach(Loop::close);
  }

  private void write(MessageStore store) throws InterruptedException {
    Optional<PartitionQueues.Turn> turn = lanes.take();
    if (turn.isPresent()) {
      try {
        store.store(turn.get().arrivals().stream().map(PartitionQueues.Arrival::message).toList());
        outages.back(Outages.Service.POSTGRESQL);
        lanes.giveBack(turn.get(), true);
      } catch (MessageStore.Outage outage) {
        outages.away(Outages.Service.POSTGRESQL, Failure.reason(outage));
        Thread.sleep(BETWEEN_TRIES.toMillis());
        lanes.giveBack(turn.get(), false);
      }
    }
  }

  private void deleteStored() {
    Map<TopicPartition, Long> stored = lanes.storedUpTo();
    if (!stored.equals(deletedBelow)) {
      kafka.deleteBelow(stored);
      deletedBelow = stored;
    }
  }

  private void deleteLast() {
    try {
      deleteStored();
    } catch (RetriableException away) {
      LOG.debug("stored rows stay in the topic, and will be dropped when they are read again");
    }
  }
}
