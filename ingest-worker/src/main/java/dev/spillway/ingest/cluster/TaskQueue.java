package dev.spillway.ingest.cluster;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Chooses the next task. Jobs take turns. When all threads are busy, a task still starts if its
 * source is far smaller than all that are being read, since one split may take hours.
 */
final class TaskQueue {
  private static final int FAR_SMALLER = 4;
  private static final int MOST_TOGETHER = 100;
  private static final Comparator<OpenTask> IN_DOCUMENT_ORDER =
      Comparator.comparingInt(OpenTask::rank)
          .thenComparingInt(open -> open.partition)
          .thenComparingLong(open -> open.offset);

  private final int threads;

  /** By job, the one that has waited longest first. */
  private final Map<String, NavigableSet<OpenTask>> waiting = new LinkedHashMap<>();

  private final Set<OpenTask> suspects = new LinkedHashSet<>();
  private final Set<OpenTask> running = new HashSet<>();
  private int busyThreads;

  TaskQueue(int threads) {
    this.threads = threads;
  }

  void add(OpenTask open) {
    if (open.isSuspect()) {
      suspects.add(open);
    } else {
      waiting
          .computeIfAbsent(open.task.ticket().key(), job -> new TreeSet<>(IN_DOCUMENT_ORDER))
          .add(open);
    }
  }

  /** Takes a task out of the queue or, if it runs, asks it to leave. */
  void withdraw(OpenTask open) {
    open.mustLeave = true;
    suspects.remove(open);
    waiting.computeIfPresent(
        open.task.ticket().key(),
        (job, tasks) -> {
          tasks.remove(open);
          return tasks.isEmpty() ? null : tasks;
        });
  }

  /**
   * Returns the tasks that one thread may start now, and counts them as running. Several are small
   * documents whose turns follow each other.
   */
  List<OpenTask> next() {
    Optional<OpenTask> first =
        running.stream().anyMatch(OpenTask::isSuspect)
            ? Optional.empty()
            : suspects.isEmpty() ? nextInTurn() : nextSuspect();
    List<OpenTask> next = new ArrayList<>(first.stream().toList());
    if (first.filter(OpenTask::isSmallDocument).isPresent()) {
      for (Iterator<NavigableSet<OpenTask>> jobs = waiting.values().iterator();
          jobs.hasNext() && next.size() < MOST_TOGETHER;
          jobs.remove()) {
        NavigableSet<OpenTask> tasks = jobs.next();
        if (tasks.size() > 1 || !tasks.first().isSmallDocument()) {
          break;
        }
        next.add(tasks.first());
      }
    }
    next.forEach(open -> open.mustLeave = false);
    running.addAll(next);
    busyThreads += next.isEmpty() ? 0 : 1;
    return next;
  }

  /** Takes back what {@link #next} gave. */
  void stopped(List<OpenTask> tasks) {
    tasks.forEach(running::remove);
    busyThreads--;
  }

  Set<OpenTask> running() {
    return running;
  }

  long waitingTasks() {
    return suspects.size() + waiting.values().stream().mapToLong(Set::size).sum();
  }

  /** How many jobs wait whose source has not been looked at. */
  long unknownJobs() {
    return waiting.values().stream().filter(tasks -> tasks.first().size == 0).count();
  }

  private Optional<OpenTask> nextSuspect() {
    running.forEach(open -> open.mustLeave = true);
    Optional<OpenTask> first = running.isEmpty() ? suspects.stream().findFirst() : Optional.empty();
    first.ifPresent(suspects::remove);
    return first;
  }

  private Optional<OpenTask> nextInTurn() {
    long below =
        busyThreads < threads
            ? Long.MAX_VALUE
            : running.stream().mapToLong(open -> open.size / FAR_SMALLER).min().orElseThrow();
    Optional<String> job =
        below == 0
            ? Optional.empty()
            : waiting.entrySet().stream()
                .filter(entry -> entry.getValue().first().size < below)
                .map(Map.Entry::getKey)
                .findFirst();
    return job.map(
        key -> {
          NavigableSet<OpenTask> tasks = requireNonNull(waiting.remove(key));
          OpenTask first = tasks.pollFirst();
          if (!tasks.isEmpty()) {
            waiting.put(key, tasks);
          }
          return first;
        });
  }
}
