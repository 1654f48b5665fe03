package dev.spillway.console.page;

import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.Forecast;
import dev.spillway.indexer.job.Counts;
import java.util.Comparator;
import java.util.List;

/** The dry run of some files, as the import page shows it. */
public record Forecasts(List<Forecast> all) {
  private static final int SHOWN = 20;

  /** Those that fail come first, then those with rejects, and then those that replace values. */
  public List<Forecast> shown() {
    return all.stream()
        .sorted(
            Comparator.comparing((Forecast one) -> one.job().error() == null)
                .thenComparing(one -> one.job().rejected() == 0)
                .thenComparing(one -> one.job().counts().get(Counts.Outcome.UPDATED) == 0))
        .limit(SHOWN)
        .toList();
  }

  /** Of all files together. */
  public String total() {
    Counts counts = new Counts();
    all.forEach(one -> counts.add(one.job().counts()));
    long failed = all.stream().filter(one -> one.job().error() != null).count();
    return Phrases.count(all.size(), "file")
        + " with "
        + Phrases.count(all.stream().mapToLong(one -> one.job().records()).sum(), "record")
        + counts.describe()
        + "."
        + (failed == 0 ? "" : " " + Phrases.count(failed, "file") + " would fail.")
        + (all.size() > SHOWN
            ? " Below are " + SHOWN + " files, with any faults and updates first."
            : "");
  }
}
