package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Sizes;
import dev.spillway.engine.job.JobListener;
import java.time.Duration;

/** Shows how far some work is: a bar on a terminal, and elsewhere a plain line now and then. */
public final class Progress implements JobListener.Pass {
  private static final int BAR = 14;
  private static final Duration BETWEEN_BARS = Duration.ofMillis(200);
  private static final Duration BETWEEN_LINES = Duration.ofSeconds(5);

  private final Terminal terminal;
  private final String activity;
  private final long total;
  private final long startedAt = System.nanoTime();
  private final Duration interval;
  private long nextAt;

  /** Starts the clock on work of {@code total} bytes. */
  public Progress(Terminal terminal, String activity, long total) {
    this.terminal = terminal;
    this.activity = activity;
    this.total = Math.max(1, total);
    this.interval = terminal.isInteractive() ? BETWEEN_BARS : BETWEEN_LINES;
    this.nextAt = startedAt + interval.toNanos();
  }

  /** Shows the state, if it is time to. */
  @Override
  public synchronized void reached(long bytes, long records) {
    long now = System.nanoTime();
    if (now - nextAt < 0 || (records < 0 && bytes >= total)) {
      return;
    }
    nextAt = now + interval.toNanos();
    long done = Math.min(bytes, total);
    double rate = done / ((now - startedAt) / 1e9);
    String figures =
        Sizes.format(done)
            + (records < 0 ? "" : ", " + Phrases.count(records, "record"))
            + ", "
            + Sizes.format((long) rate)
            + "/s"
            + (done == 0 ? "" : ", " + clock((long) ((total - done) / rate)) + " left");
    if (terminal.isInteractive()) {
      int filled = (int) (BAR * done / total);
      terminal.showStatus(
          "%s [%s%s] %s"
              .formatted(activity, "#".repeat(filled), "-".repeat(BAR - filled), figures));
    } else {
      terminal.warn("%s: %d%%, %s".formatted(activity, 100 * done / total, figures));
    }
  }

  private static String clock(long seconds) {
    return seconds < 3600
        ? "%d:%02d".formatted(seconds / 60, seconds % 60)
        : "%d:%02d:%02d".formatted(seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
}
