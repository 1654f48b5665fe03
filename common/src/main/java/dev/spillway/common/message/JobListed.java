package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * Ends a job whose source is a folder, a pattern or an archive.
 *
 * @param parts the ids of the jobs that load what is in it
 */
public record JobListed(JobRef job, List<String> parts) implements JobMessage {
  void writeTo(WireWriter out) {
    out.list(parts, (part, to) -> to.text(part));
  }

  static JobListed read(JobRef job, WireReader in) {
    return new JobListed(job, in.list(WireReader::text));
  }
}
