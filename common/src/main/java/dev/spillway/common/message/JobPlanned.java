package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;

/** Says how many splits a job has. The job ends when that many are closed on every partition. */
public record JobPlanned(JobRef job, int splits, Findings findings) implements JobMessage {

  void writeTo(WireWriter out) {
    findings.writeTo(out.number(splits));
  }

  static JobPlanned read(JobRef job, WireReader in) {
    return new JobPlanned(job, in.smallNumber(), Findings.read(in));
  }
}
