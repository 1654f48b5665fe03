package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * Ends a job whose source is a folder, a pattern or an archive.
 *
 * @param parts the jobs that load what is in it
 */
public record JobListed(JobRef job, List<Ticket> parts) implements JobMessage {
  void writeTo(WireWriter out) {
    out.list(parts, Ticket::writeTo);
  }

  static JobListed read(JobRef job, WireReader in) {
    return new JobListed(job, in.list(Ticket::read));
  }
}
