package dev.spillway.loadtests.measure;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.loadtests.report.Report;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Follows jobs in the database, and notes when their records can be seen. A job's count moves in
 * the transaction that writes its rows. All times are this process's.
 */
final class Visibility {
  /** Jobs end roughly in their order, so only the oldest are asked for. */
  private static final int ASKED_AT_ONCE = 2000;

  private static final class Submitted {
    final Ticket ticket;
    final long at;
    long seen;

    Submitted(Ticket ticket, long at) {
      this.ticket = ticket;
      this.at = at;
    }
  }

  private record Delay(double seconds, long records) {}

  private record JobRow(String id, String state, long records, @Nullable String error) {}

  private final Database database;
  private final long startedAt = System.nanoTime();
  private final Map<String, Submitted> unfinished =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final List<Delay> delays = new ArrayList<>();
  private final List<Report.Point> progress = new ArrayList<>();
  private long visible;
  private int ended;

  Visibility(Database database) {
    this.database = database;
  }

  /** Adds a job that was sent at a moment of {@link System#nanoTime}. Any thread may call it. */
  void submitted(Ticket job, long at) {
    unfinished.put(job.id(), new Submitted(job, at));
  }

  /** The jobs that were not seen to be done. */
  List<Ticket> unfinished() {
    return List.copyOf(unfinished.values()).stream().map(job -> job.ticket).toList();
  }

  /** Asks the database once, and says whether anything has changed. It fails if a job has. */
  boolean look() {
    List<String> oldest;
    synchronized (unfinished) {
      oldest = unfinished.keySet().stream().limit(ASKED_AT_ONCE).toList();
    }
    List<JobRow> rows =
        database
            .jdbi()
            .withHandle(
                handle ->
                    handle
                        .createQuery(
                            "select id, state, records, error from spillway.job where id = any(:ids) and state <> 'queued'")
                        .bindArray("ids", String.class, oldest)
                        .map(
                            (row, context) ->
                                new JobRow(
                                    row.getString(1),
                                    row.getString(2),
                                    row.getLong(3),
                                    row.getString(4)))
                        .list());
    long now = System.nanoTime();
    long before = visible + ended;
    rows.forEach(row -> take(row, now));
    if (visible + ended == before) {
      return false;
    }
    progress.add(new Report.Point((now - startedAt) / 1e9, visible));
    return true;
  }

  int endedJobs() {
    return ended;
  }

  /** Each look at which something had changed. */
  List<Report.Point> progress() {
    return List.copyOf(progress);
  }

  /** The seconds within which this share of the records could be seen. */
  double latency(double share) {
    delays.sort(Comparator.comparingDouble(Delay::seconds));
    long counted = 0;
    for (Delay delay : delays) {
      counted += delay.records();
      if (counted >= share * visible) {
        return delay.seconds();
      }
    }
    return 0;
  }

  private void take(JobRow row, long now) {
    Submitted job = requireNonNull(unfinished.get(row.id()));
    if (row.records() > job.seen) {
      delays.add(new Delay((now - job.at) / 1e9, row.records() - job.seen));
      visible += row.records() - job.seen;
      job.seen = row.records();
    }
    if (row.state().equals("done")) {
      unfinished.remove(row.id());
      ended++;
    } else if (!row.state().equals("running")) {
      throw Failure.outside(
          "job "
              + row.id()
              + " is "
              + row.state()
              + (row.error() == null ? "" : ": " + row.error()));
    }
  }
}
