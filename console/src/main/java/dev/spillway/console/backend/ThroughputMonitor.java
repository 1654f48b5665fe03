package dev.spillway.console.backend;

import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.Jobs;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Keeps the throughput of the last minutes, and finds out what waits while someone is looking. */
public final class ThroughputMonitor {
  /**
   * How things stand.
   *
   * @param rates records stored a second, one for each beat, the oldest first
   * @param lag the messages of rows that no indexer has stored
   * @param missing "worker" or "indexer" if jobs wait for want of one; else empty
   */
  public record Reading(List<Long> rates, long unfinished, long lag, String missing) {}

  public static final Duration BEAT = Duration.ofSeconds(1);

  /** So many beats are kept. */
  public static final int BEATS = 180;

  private static final Duration WATCHING = Duration.ofSeconds(10);

  private final Jobs jobs;
  private final Kafka kafka;
  private final JobService service;
  private final Deque<Long> rates = new ArrayDeque<>(Collections.nCopies(BEATS, 0L));
  private Jobs.@Nullable Tally last;
  private long lastAt;
  private volatile Instant watchedUntil = Instant.MIN;
  private volatile Reading reading = new Reading(List.copyOf(rates), 0, 0, "");

  public ThroughputMonitor(Database database, Kafka kafka, JobService service) {
    this.jobs = new Jobs(database);
    this.kafka = kafka;
    this.service = service;
  }

  /** Returns at once, whichever service is away. */
  public Reading read() {
    watchedUntil = Instant.now().plus(WATCHING);
    return reading;
  }

  /** Is called by one thread, every {@link #BEAT}. */
  public void beat() {
    try {
      Jobs.Tally now = jobs.tally(last == null ? Long.MAX_VALUE : last.from());
      long at = System.nanoTime();
      rates.removeFirst();
      rates.add(
          last == null
              ? 0
              : Math.round(Math.max(0, now.since() - last.recent()) * 1e9 / (at - lastAt)));
      last = now;
      lastAt = at;
      boolean watched = Instant.now().isBefore(watchedUntil);
      reading =
          new Reading(
              List.copyOf(rates),
              now.unfinished(),
              watched ? lag() : 0,
              watched && now.unfinished() > 0 ? service.missingRole().orElse("") : "");
      if (watched) {
        service.catchUp(); // There may be no indexer to do that.
      }
    } catch (RuntimeException e) {
      // The pages tell of an outage, and a client may lack the right to ask about groups.
      if (!SqlErrors.passes(e) && !(e instanceof KafkaException)) {
        throw e;
      }
    }
  }

  private long lag() {
    Map<Integer, Long> starts = kafka.starts(Topic.ROWS);
    return kafka.ends(Topic.ROWS).entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - starts.getOrDefault(end.getKey(), 0L)))
        .sum();
  }
}
