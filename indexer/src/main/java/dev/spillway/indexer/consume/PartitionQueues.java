package dev.spillway.indexer.consume;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/**
 * The messages that have been read and not stored, a queue for each partition. One writer at a time
 * works on a partition, so its messages are stored in order.
 */
final class PartitionQueues {
  /**
   * A message.
   *
   * @param resumeAt where a successor must read from, once this message is stored
   */
  record Arrival(JobMessage message, int bytes, long resumeAt) {}

  /** The first messages of a partition, which stay in its queue until they are stored. */
  record Turn(Lane lane, List<Arrival> arrivals) {}

  static final class Lane {
    private final Deque<Arrival> queue = new ArrayDeque<>();
    private long bytes;
    private long readUpTo;
    private long storedUpTo;
    private boolean busy;

    /** The {@link System#nanoTime} until which it may wait for more. */
    private long gathersUntil;
  }

  private static final long LARGEST_TURN = 8 << 20;

  private static final int TURN_MESSAGES = 768;

  /**
   * A transaction costs as much as some hundred rows. So while a large job's batches keep coming, a
   * writer waits for a full turn: for so long at most, and only until none has come for a moment.
   */
  private static final Duration MOST_GATHERING = Duration.ofSeconds(1);

  private static final Duration MOMENT = Duration.ofMillis(150);

  /** In the order of their next turn. */
  private final Map<TopicPartition, Lane> lanes = new LinkedHashMap<>();

  /** So much makes one transaction, and as much again may be read meanwhile. */
  private final long turnBytes;

  private final long mostBytes;
  private long turns;
  private long gatherUntil = System.nanoTime();
  private boolean closed;

  PartitionQueues(int writers) {
    // Rows take several times their size while they are written.
    this.turnBytes = Math.min(LARGEST_TURN, Runtime.getRuntime().maxMemory() / 32 / writers);
    this.mostBytes = 3 * turnBytes * writers;
  }

  synchronized void add(TopicPartition partition) {
    lanes.put(partition, new Lane());
  }

  synchronized void remove(TopicPartition partition) {
    lanes.remove(partition);
  }

  synchronized boolean has(int partitionNumber) {
    return lanes.keySet().stream().anyMatch(partition -> partition.partition() == partitionNumber);
  }

  /** Adds messages; a successor of a writer that has stored them reads from {@code resumeAt}. */
  synchronized void read(TopicPartition partition, List<Arrival> arrivals, long resumeAt) {
    Lane lane = requireNonNull(lanes.get(partition));
    long now = System.nanoTime();
    if (lane.queue.isEmpty()) {
      lane.gathersUntil = now + MOST_GATHERING.toNanos();
    }
    for (Arrival arrival : arrivals) {
      boolean moreToCome = arrival.message() instanceof Batch batch && batch.job().partitions() > 1;
      gatherUntil = now + (moreToCome ? MOMENT.toNanos() : 0);
      lane.gathersUntil = moreToCome ? lane.gathersUntil : now;
    }
    lane.queue.addAll(arrivals);
    lane.bytes += arrivals.stream().mapToLong(Arrival::bytes).sum();
    lane.readUpTo = resumeAt;
    if (lane.queue.isEmpty()) {
      lane.storedUpTo = resumeAt;
    } else if (!arrivals.isEmpty()) {
      notifyAll();
    }
  }

  /** Waits for messages that no other writer has, and returns nothing once it is closed. */
  synchronized Optional<Turn> take() throws InterruptedException {
    while (!closed) {
      long now = System.nanoTime();
      long wait = Long.MAX_VALUE;
      boolean hasRoom = full().isEmpty();
      for (Map.Entry<TopicPartition, Lane> entry : lanes.entrySet()) {
        Lane lane = entry.getValue();
        if (lane.busy || lane.queue.isEmpty()) {
          continue;
        }
        long left = hasRoom ? Math.min(gatherUntil - now, lane.gathersUntil - now) : 0;
        if (left <= 0) {
          lane.busy = true;
          lanes.put(entry.getKey(), requireNonNull(lanes.remove(entry.getKey())));
          return Optional.of(new Turn(lane, first(lane)));
        }
        wait = Math.min(wait, left);
      }
      TimeUnit.NANOSECONDS.timedWait(this, wait);
    }
    return Optional.empty();
  }

  synchronized void giveBack(Turn turn, boolean stored) {
    Lane lane = turn.lane();
    lane.busy = false;
    turns++;
    for (int i = 0; stored && i < turn.arrivals().size(); i++) {
      Arrival arrival = lane.queue.remove();
      lane.bytes -= arrival.bytes();
      lane.storedUpTo = lane.queue.isEmpty() ? lane.readUpTo : arrival.resumeAt();
    }
    notifyAll();
  }

  /** The partitions of which no more should be read just now. */
  synchronized Set<TopicPartition> full() {
    boolean all = lanes.values().stream().mapToLong(lane -> lane.bytes).sum() >= mostBytes;
    return lanes.entrySet().stream()
        .filter(
            entry -> all || entry.getValue().bytes >= (entry.getValue().busy ? 2 : 1) * turnBytes)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Waits until a writer has ended its turn, or for so long. */
  synchronized void awaitTurn(Duration most) throws InterruptedException {
    long before = turns;
    long deadline = System.nanoTime() + most.toNanos();
    for (long left = most.toNanos();
        turns == before && !closed && left > 0;
        left = deadline - System.nanoTime()) {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
  }

  /** For each partition that has one, the offset below which everything has been dealt with. */
  synchronized Map<TopicPartition, Long> storedUpTo() {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    lanes.forEach((partition, lane) -> offsets.put(partition, lane.storedUpTo));
    offsets.values().removeIf(offset -> offset == 0);
    return offsets;
  }

  synchronized long waitingMessages() {
    return lanes.values().stream().mapToLong(lane -> lane.queue.size()).sum();
  }

  synchronized void close() {
    closed = true;
    notifyAll();
  }

  private List<Arrival> first(Lane lane) {
    List<Arrival> first = new ArrayList<>();
    long bytes = 0;
    for (Iterator<Arrival> queue = lane.queue.iterator();
        queue.hasNext() && bytes < turnBytes && first.size() < TURN_MESSAGES; ) {
      Arrival arrival = queue.next();
      first.add(arrival);
      bytes += arrival.bytes();
    }
    return first;
  }
}
