package dev.spillway.common.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.value.Bytes;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** What all workers must know, kept on a compacted topic. Several threads may share it. */
public final class ControlTopic implements AutoCloseable {
  /** The kinds of entry. */
  public enum Shelf {
    /** Registered mappings, by name. */
    MAPPING,
    /**
     * The jobs that are worked in splits, by the key of their ticket: no bytes while one is
     * studied, and then its frozen plan. Workers leave a job whose entry is gone.
     */
    PLAN,
    /** The types that the attributes of a category have in the database, by category. */
    TYPES,
    /** What inference remembers of each feed, by its name. */
    FEED,
    /** See {@link PublishedSettings}. */
    SETTINGS;

    private String prefix() {
      return name().toLowerCase(Locale.ROOT) + "/";
    }
  }

  private final Kafka kafka;
  private final TopicReader reader;
  private final Map<String, Bytes> entries = new ConcurrentHashMap<>();
  private final Map<Shelf, Runnable> watchers = new EnumMap<>(Shelf.class);
  private final Set<Shelf> changed = EnumSet.noneOf(Shelf.class);
  private long next;
  private long askedAt = System.nanoTime();

  public ControlTopic(Kafka kafka) {
    this.kafka = kafka;
    this.reader = new TopicReader(kafka, Topic.CONTROL);
  }

  /** Learns of every change that was made before this call. */
  public ControlTopic catchUp() {
    return catchUpTo(System.nanoTime());
  }

  /** Learns of every change before a moment of {@link System#nanoTime}, unless it has. */
  public synchronized ControlTopic catchUpTo(long moment) {
    if (moment - askedAt >= 0) {
      long now = System.nanoTime();
      next = reader.read(0, next, this::take);
      askedAt = now;
      changed.forEach(shelf -> requireNonNull(watchers.get(shelf)).run());
      changed.clear();
    }
    return this;
  }

  /** Runs something now, and at the end of each catching up that has changed a shelf. */
  synchronized void watch(Shelf shelf, Runnable watcher) {
    watchers.put(shelf, watcher);
    watcher.run();
  }

  public Optional<Bytes> get(Shelf shelf, String name) {
    return Optional.ofNullable(entries.get(shelf.prefix() + name));
  }

  public SortedMap<String, Bytes> all(Shelf shelf) {
    SortedMap<String, Bytes> all = new TreeMap<>();
    entries.forEach(
        (key, value) -> {
          if (key.startsWith(shelf.prefix())) {
            all.put(key.substring(shelf.prefix().length()), value);
          }
        });
    return all;
  }

  /** Returns when the brokers have the entry. */
  public void put(Shelf shelf, String name, Bytes value) {
    send(shelf, name, value.toArray());
  }

  /** Returns when the brokers know that the entry is gone. */
  public void remove(Shelf shelf, String name) {
    send(shelf, name, null);
  }

  @Override
  public void close() {
    reader.close();
  }

  private void send(Shelf shelf, String name, byte @Nullable [] value) {
    Kafka.await(
        kafka
            .producer()
            .send(
                new ProducerRecord<>(
                    kafka.topic(Topic.CONTROL).name(),
                    0,
                    (shelf.prefix() + name).getBytes(UTF_8),
                    value)));
  }

  private boolean take(ConsumerRecord<byte[], byte[]> record) {
    String key = new String(requireNonNullElse(record.key(), new byte[0]), UTF_8);
    watchers.keySet().stream()
        .filter(shelf -> key.startsWith(shelf.prefix()))
        .forEach(changed::add);
    if (record.value() == null) {
      entries.remove(key);
    } else {
      entries.put(key, Bytes.of(record.value()));
    }
    return true;
  }
}
