package dev.spillway.ingest.send;

import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Holds a process back while too much of what it has sent is not stored. Indexers delete what they
 * have stored, so the start of the rows topic tells. Several threads may share it.
 */
public final class Backlog {
  private record Sent(long offset, long bytes, long placedAt) {}

  /** What a message counts for at least, and what a stranger's is taken for. */
  private static final long LEAST = 1 << 10;

  private static final long USUAL = 256 << 10;
  private static final long SMALL = 64 << 10;
  private static final Duration BETWEEN_SEARCHES = Duration.ofSeconds(2);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(50);

  /** No database stores more bytes in a nanosecond, so looking more often would gain nothing. */
  private static final double FASTEST_STORING = 0.3;

  private final Kafka kafka;
  private final long limit;
  private final Map<Integer, Deque<Sent>> unstored = new HashMap<>();
  private final Lock looking = new ReentrantLock();
  private long bytes;
  private long smallBytes;
  private long lastSearch = System.nanoTime();

  public Backlog(Kafka kafka, long limit) {
    this.kafka = kafka;
    this.limit = limit;
  }

  /** Takes on what is in the topic now, so that a worker cannot fill it by starting often. */
  public void adoptWaiting() {
    Map<Integer, Long> starts = kafka.starts(Topic.ROWS);
    Map<Integer, Long> ends = kafka.ends(Topic.ROWS);
    ends.forEach(
        (partition, end) -> {
          long most = 2 * limit / USUAL / ends.size() + 1;
          for (long offset = Math.max(end - most, starts.getOrDefault(partition, end));
              offset < end;
              offset++) {
            sending(partition, USUAL).accept(offset);
          }
        });
  }

  /**
   * Waits for room. Small messages have some of their own, so that a small job gets past a large
   * one.
   *
   * @param meanwhile runs now and then, and may end the wait by throwing
   */
  void awaitRoom(long size, Runnable meanwhile) {
    while (!hasRoom(size)) {
      meanwhile.run();
      LockSupport.parkNanos(
          Math.max(BETWEEN_LOOKS.toNanos(), (long) (Math.min(limit, 100 << 20) / FASTEST_STORING)));
      look();
    }
  }

  /** Counts a message, and returns what must be told its offset, or -1 if it is refused. */
  synchronized LongConsumer sending(int partition, long size) {
    long counted = Math.max(LEAST, size);
    count(counted, 1);
    return offset -> placed(partition, new Sent(offset, counted, System.nanoTime()));
  }

  /** The bytes that were not stored at the last look. */
  public synchronized long bytes() {
    return bytes;
  }

  /** Asks the brokers what has been stored, unless another thread is asking. */
  public void look() {
    if (bytes() > 0 && looking.tryLock()) {
      try {
        kafka
            .starts(Topic.ROWS)
            .forEach((partition, start) -> release(partition, sent -> sent.offset() < start));
        long now = System.nanoTime();
        if (now - lastSearch > BETWEEN_SEARCHES.toNanos()) {
          lastSearch = now;
          // What the brokers have lost will never be stored.
          kafka
              .ends(Topic.ROWS)
              .forEach(
                  (partition, end) ->
                      release(
                          partition, sent -> sent.offset() >= end && sent.placedAt() - now < 0));
        }
      } catch (RetriableException away) {
        // Nothing can have been stored meanwhile.
      } finally {
        looking.unlock();
      }
    }
  }

  private synchronized boolean hasRoom(long size) {
    return bytes < limit || (size < SMALL && smallBytes < limit / 4);
  }

  private synchronized void count(long size, int sign) {
    bytes += sign * size;
    smallBytes += size < SMALL ? sign * size : 0;
  }

  private synchronized void placed(int partition, Sent sent) {
    unstored.computeIfAbsent(partition, unused -> new ArrayDeque<>()).add(sent);
  }

  private synchronized void release(int partition, Predicate<Sent> gone) {
    Deque<Sent> waiting = unstored.getOrDefault(partition, new ArrayDeque<>());
    waiting.stream().filter(gone).forEach(sent -> count(sent.bytes(), -1));
    waiting.removeIf(gone);
  }
}
