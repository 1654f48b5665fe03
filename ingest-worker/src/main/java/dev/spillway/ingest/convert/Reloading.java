package dev.spillway.ingest.convert;

import dev.spillway.common.row.KnownRecords;
import java.util.function.Supplier;

/**
 * What a worker needs to tell that a record is as it was last time.
 *
 * @param frame is equal for two sources only if their documents and groups have the same values
 * @param known may wait until they have been read
 */
public record Reloading(String frame, Supplier<KnownRecords> known) {
  public static final Reloading NEVER = new Reloading("", () -> KnownRecords.NONE);
}
