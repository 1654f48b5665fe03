package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;

/**
 * Ends a job at once.
 *
 * @param evenIfPlanned false for a failure to plan, which means nothing if another worker has
 *     planned the same job
 */
public record JobFailed(JobRef job, String why, boolean evenIfPlanned) implements JobMessage {
  void writeTo(WireWriter out) {
    out.text(why).flag(evenIfPlanned);
  }

  static JobFailed read(JobRef job, WireReader in) {
    return new JobFailed(job, in.text(), in.flag());
  }
}
