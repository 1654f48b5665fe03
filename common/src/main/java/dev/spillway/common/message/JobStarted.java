package dev.spillway.common.message;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * Says what a job will load, so that its categories exist even if it has no record for them.
 *
 * @param mapping the mapping, as YAML
 * @param inferred whether Spillway made the mapping itself
 * @param size the source's size as stored, in bytes
 * @param feedChange what must be done to its feed first; else no bytes
 * @param plan the frozen plan, which the database keeps for a worker that must go on with the job
 */
public record JobStarted(
    JobRef job,
    String mapping,
    boolean inferred,
    long size,
    List<RecordKind> kinds,
    Bytes plan,
    Bytes feedChange)
    implements JobMessage {
  /** Announces a job that changes no feed. */
  public JobStarted(
      JobRef job, String mapping, boolean inferred, long size, List<RecordKind> kinds, Bytes plan) {
    this(job, mapping, inferred, size, kinds, plan, Bytes.EMPTY);
  }

  void writeTo(WireWriter out) {
    out.text(mapping)
        .flag(inferred)
        .number(size)
        .list(kinds, RecordKind::writeTo)
        .value(plan.toArray())
        .value(feedChange.toArray());
  }

  static JobStarted read(JobRef job, WireReader in) {
    return new JobStarted(
        job,
        in.text(),
        in.flag(),
        in.number(),
        in.list(RecordKind::read),
        in.bytes(),
        in.format() > 1 ? in.bytes() : Bytes.EMPTY);
  }
}
