package dev.spillway.loadtests.generate;

import java.util.Locale;
import java.util.function.LongFunction;

/** A kind of source, how it arrives, and how many records it has at full scale. */
@SuppressWarnings("ImmutableEnumChecker") // A constructor has no state.
public enum Workload {
  CATALOG(Catalog::new, 500_000, Arrival.FILE),
  ROWS(Readings::new, 1_000_000, Arrival.FILE),
  DEEP(Orders::new, 100_000, Arrival.FILE),
  BASE64(Attachments::new, 12, Arrival.FILE),
  GZIP(Catalog::new, 500_000, Arrival.GZIP),
  DOCUMENTS(Catalog::new, 10_000, Arrival.BURST),
  TRICKLE(Catalog::new, 500, Arrival.PACED);

  /** How the records reach Spillway. */
  public enum Arrival {
    FILE,
    GZIP,
    /** Each is a document in the ingest topic, and all are sent at once. */
    BURST,
    /** The same, at a steady rate. */
    PACED
  }

  private final LongFunction<Generator> generator;
  private final int records;
  private final Arrival arrival;

  Workload(LongFunction<Generator> generator, int records, Arrival arrival) {
    this.generator = generator;
    this.records = records;
    this.arrival = arrival;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Generator generator(long seed) {
    return generator.apply(seed);
  }

  public int records(double scale) {
    return (int) Math.max(1, Math.round(records * scale));
  }

  public Arrival arrival() {
    return arrival;
  }
}
