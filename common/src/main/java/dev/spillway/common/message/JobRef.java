package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.time.Instant;

/**
 * What every message says about its job, so that any of them can be the first to arrive.
 *
 * @param topicId the id of the ingest topic that gave the job its place in the order
 * @param offset that place
 * @param folder the folder under the root that the job's nodes go into
 * @param contentHash names the source's content, by which keyless records are known; else empty
 * @param partitions how many partitions of the rows topic the job uses
 */
public record JobRef(
    String topicId,
    long offset,
    Instant submitted,
    String source,
    String folder,
    String contentHash,
    int partitions,
    JobRules rules) {

  public String id() {
    return idOf(topicId, offset);
  }

  /** The id of the job at an offset of an ingest topic. */
  public static String idOf(String topicId, long offset) {
    return "%08x-%d".formatted(topicId.hashCode(), offset);
  }

  public void writeTo(WireWriter out) {
    out.text(topicId).number(offset).number(submitted.toEpochMilli()).text(source).text(folder);
    rules.writeTo(out.text(contentHash).number(partitions));
  }

  public static JobRef read(WireReader in) {
    return new JobRef(
        in.text(),
        in.number(),
        Instant.ofEpochMilli(in.number()),
        in.text(),
        in.text(),
        in.text(),
        in.smallNumber(),
        JobRules.read(in));
  }
}
