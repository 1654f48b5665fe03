package dev.spillway.common.message;

import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One partition's share of a split's records with numbers above {@code after}, up to {@code upTo}.
 * The numbers give the document's order across kinds, whatever the order of {@code rows}.
 *
 * @param closing present on the last batch that the split sends to this partition
 */
public record Batch(
    JobRef job,
    int split,
    int partition,
    long after,
    long upTo,
    List<PackedRecArray> rows,
    List<Reject> rejects,
    @Nullable Findings closing)
    implements JobMessage {

  void writeTo(WireWriter out) {
    out.number(split).number(partition).number(after).number(upTo);
    out.list(rows, PackedRecArray::writeTo).list(rejects, Reject::writeTo).flag(closing != null);
    if (closing != null) {
      closing.writeTo(out);
    }
  }

  static Batch read(JobRef job, WireReader in) {
    return new Batch(
        job,
        in.smallNumber(),
        in.smallNumber(),
        in.number(),
        in.number(),
        in.list(PackedRecArray::read),
        in.list(Reject::read),
        in.flag() ? Findings.read(in) : null);
  }
}
