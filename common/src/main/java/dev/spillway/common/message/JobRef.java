package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;

/**
 * What every message says about its job, so that any of them can be the first to arrive.
 *
 * @param plan a hash of all that decides the job's splits and rows. Two planners may come to
 *     different plans for one attempt; the first to reach the database holds.
 * @param folder the folder under the root that the job's nodes go into; empty for the root itself
 * @param contentHash names the source's content, by which keyless records are known; else empty
 * @param partitions how many partitions of the rows topic the job uses
 */
public record JobRef(
    Ticket ticket,
    long plan,
    String source,
    String folder,
    String contentHash,
    int partitions,
    JobRules rules) {

  /** Stands for a job of which no plan is known. */
  public static JobRef unplanned(Ticket ticket, String source) {
    return new JobRef(ticket, 0, source, "", "", 0, JobRules.plain(0));
  }

  public String id() {
    return ticket.id();
  }

  void writeTo(WireWriter out) {
    ticket.writeTo(out);
    rules.writeTo(out.number(plan).text(source).text(folder).text(contentHash).number(partitions));
  }

  static JobRef read(WireReader in) {
    return new JobRef(
        Ticket.read(in),
        in.number(),
        in.text(),
        in.text(),
        in.text(),
        in.smallNumber(),
        JobRules.read(in));
  }
}
