package dev.spillway.ingest.cluster;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.kafka.common.errors.InterruptException;

/** The open tasks in the partitions that this worker owns. Several threads may share it. */
final class Journals {
  private static final class Journal {
    /** In the order of their offsets. */
    final Map<String, OpenTask> open = new LinkedHashMap<>();

    /** Until it has been read to its end, a task in it may yet turn out to be done. */
    boolean caughtUp;

    long next;
  }

  private final Map<Integer, Journal> journals = new HashMap<>();
  private final TaskQueue queue;
  private boolean closed;

  Journals(int threads) {
    this.queue = new TaskQueue(threads);
  }

  synchronized void own(int partition) {
    journals.put(partition, new Journal());
  }

  /** Forgets a partition, and asks its running tasks to leave. */
  synchronized void disown(int partition) {
    Journal journal = journals.remove(partition);
    if (journal != null) {
      journal.open.values().forEach(queue::withdraw);
    }
  }

  synchronized boolean owns(int partition) {
    return journals.containsKey(partition);
  }

  /** Takes a partition's next entry. */
  synchronized void read(int partition, long offset, TaskMessage message) {
    Journal journal = requireNonNull(journals.get(partition));
    journal.next = offset + 1;
    OpenTask open = journal.open.get(message.key());
    if (open == null && message instanceof Task task) {
      open = new OpenTask(task, partition, offset);
      journal.open.put(task.key(), open);
      if (journal.caughtUp) {
        queue.add(open);
      }
    } else if (open != null && message.equals(open.task)) {
      open.repeatedAt = offset;
    } else if (open != null && message instanceof TaskMessage.Done) {
      queue.withdraw(requireNonNull(journal.open.remove(message.key())));
    } else if (open != null && message instanceof TaskMessage.Note note) {
      // A repeat of the task and a note after it say all that the earlier entries did.
      open.neededFrom = Math.max(open.neededFrom, open.repeatedAt);
      // Later notes are this worker's own.
      if (!journal.caughtUp) {
        open.crashes = note.crashes();
        open.sent = Math.max(open.sent, note.sent());
      }
    }
  }

  synchronized boolean isCaughtUp(int partition) {
    return requireNonNull(journals.get(partition)).caughtUp;
  }

  synchronized void caughtUp(int partition) {
    Journal journal = requireNonNull(journals.get(partition));
    journal.caughtUp = true;
    journal.open.values().forEach(queue::add);
  }

  /** See {@link TaskQueue#next}. */
  synchronized List<OpenTask> next() {
    return closed ? List.of() : queue.next();
  }

  /** Takes back tasks that ran. One that is done stays open until its last entry is read. */
  synchronized void stopped(List<OpenTask> tasks, List<OpenTask> done) {
    queue.stopped(tasks);
    for (OpenTask open : tasks) {
      Journal journal = journals.get(open.partition);
      if (!done.contains(open)
          && journal != null
          && open.equals(journal.open.get(open.task.key()))) {
        queue.add(open);
      }
    }
    notifyAll();
  }

  /** Starts no further task. */
  synchronized void close() {
    closed = true;
  }

  /** Waits, for so long at most, until no running task meets a condition. */
  synchronized void awaitNone(Predicate<OpenTask> condition, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      while (queue.running().stream().anyMatch(condition) && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** For each partition, the offset below which no entry is needed any more. */
  synchronized Map<Integer, Long> doneBelow() {
    Map<Integer, Long> below = new HashMap<>();
    journals.forEach(
        (partition, journal) ->
            below.put(
                partition,
                journal.open.values().stream()
                    .mapToLong(open -> open.neededFrom)
                    .min()
                    .orElse(journal.next)));
    return below;
  }

  synchronized long unknownJobs() {
    return queue.unknownJobs();
  }

  synchronized void measure(Metrics metrics) {
    metrics.record(Metric.TASKS, "waiting", queue.waitingTasks());
    metrics.record(Metric.TASKS, "running", queue.running().size());
  }
}
