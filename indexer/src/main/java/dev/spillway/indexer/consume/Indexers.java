package dev.spillway.indexer.consume;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.write.MessageStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** Indexer threads that share all partitions of the rows topic among them. */
public final class Indexers implements AutoCloseable {
  private final Kafka kafka;
  private final List<TopicPartition> partitions;
  private final List<Indexer> indexers = new ArrayList<>();

  /** Starts the threads. They tell {@code warnings} what a user should hear at once. */
  public Indexers(Kafka kafka, Database database, int threads, Consumer<String> warnings) {
    Kafka.TopicInfo topic = kafka.topic(Topic.ROWS);
    this.kafka = kafka;
    this.partitions =
        IntStream.range(0, topic.partitions())
            .mapToObj(number -> new TopicPartition(topic.name(), number))
            .toList();
    partitions.stream()
        .collect(Collectors.groupingBy(partition -> partition.partition() % threads))
        .values()
        .forEach(
            share -> indexers.add(new Indexer(kafka, share, new MessageStore(database), warnings)));
    indexers.forEach(Indexer::start);
  }

  /** Fails if a thread has. */
  public void checkHealth() {
    for (Indexer indexer : indexers) {
      Throwable failure = indexer.failure();
      if (failure != null) {
        throw failure instanceof Failure known
            ? known
            : Failure.outside("an indexer failed", failure);
      }
    }
  }

  /** Returns a test of whether all that is in the topic now has been dealt with. */
  public BooleanSupplier caughtUp() throws InterruptedException {
    Map<TopicPartition, Long> ends = new HashMap<>();
    try {
      kafka
          .admin()
          .listOffsets(
              partitions.stream()
                  .collect(
                      Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest())))
          .all()
          .get()
          .forEach((partition, end) -> ends.put(partition, end.offset()));
    } catch (ExecutionException e) {
      throw Failure.outside("cannot ask Kafka for the end of the rows topic", e);
    }
    return () ->
        ends.entrySet().stream()
            .allMatch(
                end ->
                    indexers.stream()
                        .anyMatch(
                            indexer ->
                                indexer.storedUpTo().getOrDefault(end.getKey(), 0L)
                                    >= end.getValue()));
  }

  /** Lets each thread finish its transaction. */
  @Override
  public void close() {
    indexers.forEach(Indexer::stop);
    try {
      for (Indexer indexer : indexers) {
        indexer.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
