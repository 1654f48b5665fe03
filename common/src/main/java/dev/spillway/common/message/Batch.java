package dev.spillway.common.message;

import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

  /** The part with the numbers above one and up to another. Only the last part closes. */
  public Batch between(long above, long last) {
    return new Batch(
        job,
        split,
        partition,
        above,
        last,
        rows.stream()
            .map(packed -> packed.between(above, last))
            .filter(packed -> packed.packedSize() > 0)
            .toList(),
        rejects.stream()
            .filter(reject -> reject.number() > above && reject.number() <= last)
            .toList(),
        last == upTo ? closing : null);
  }

  /** Returns a message's head and then this. The rows come last, so that the size is known. */
  byte[] after(WireWriter head) {
    head.number(split).number(partition).number(after).number(upTo);
    head.list(rejects, Reject::writeTo).flag(closing != null);
    if (closing != null) {
      closing.writeTo(head);
    }
    head.list(rows, (packed, out) -> packed.kind().writeTo(out.number(packed.packedSize())));
    int size =
        rows.stream().mapToInt(PackedRecArray::packedSize).reduce(head.size(), Math::addExact);
    byte[] whole = new byte[size];
    ByteBuffer out = ByteBuffer.wrap(whole).put(head.array(), 0, head.size());
    rows.forEach(packed -> packed.copyTo(out));
    return whole;
  }

  static Batch read(JobRef job, WireReader in) {
    int split = in.smallNumber();
    int partition = in.smallNumber();
    long after = in.number();
    long upTo = in.number();
    List<Reject> rejects = in.list(Reject::read);
    Findings closing = in.flag() ? Findings.read(in) : null;
    List<PackedRecArray> rows = new ArrayList<>();
    for (Map.Entry<Integer, RecordKind> kind :
        in.list(from -> Map.entry(from.smallNumber(), RecordKind.read(from)))) {
      in.skip(kind.getKey());
      rows.add(new PackedRecArray(kind.getValue(), in.array(), in.valueStart(), in.position()));
    }
    return new Batch(job, split, partition, after, upTo, rows, rejects, closing);
  }
}
