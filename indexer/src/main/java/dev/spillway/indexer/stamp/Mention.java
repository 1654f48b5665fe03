package dev.spillway.indexer.stamp;

import dev.spillway.common.row.RecordHash;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A record that has reached a node, and perhaps has not been written to it.
 *
 * @param hash that of the record, salted, if the node has just its values since then
 * @param confirms whether the hash of the node's last mention still holds
 */
public record Mention(long node, Stamp stamp, @Nullable RecordHash hash, boolean confirms) {
  private static final int CONFIRMS = 1;
  private static final int HASHED = 2;

  private static final int FIRST = 4;
  private static final int FLAG_BITS = 3;

  /**
   * Packs some mentions. Each number is the difference from that of the mention before. The first
   * is marked, so that several packs can be read as one.
   */
  static byte[] pack(List<Mention> mentions) {
    WireWriter out = new WireWriter(24 * mentions.size());
    long node = 0;
    Stamp stamp = new Stamp(0, 0);
    for (Mention mention : mentions) {
      RecordHash hash = mention.hash;
      out.number(
          zigzag(mention.node - node) << FLAG_BITS
              | (out.size() == 0 ? FIRST : 0)
              | (hash != null ? HASHED : mention.confirms ? CONFIRMS : 0));
      out.number(zigzag(mention.stamp.jobOrder() - stamp.jobOrder()));
      out.number(zigzag(mention.stamp.offset() - stamp.offset()));
      if (hash != null) {
        hash.writeTo(out);
      }
      node = mention.node;
      stamp = mention.stamp;
    }
    return out.toArray();
  }

  /** Hands on those of some packed mentions whose nodes are wanted. */
  static void unpack(byte[] packed, LongPredicate wanted, Consumer<Mention> taker) {
    long node = 0;
    long order = 0;
    long offset = 0;
    for (WireReader in = new WireReader(packed); in.hasMore(); ) {
      long head = in.number();
      if ((head & FIRST) != 0) {
        node = 0;
        order = 0;
        offset = 0;
      }
      node += signed(head >>> FLAG_BITS);
      order += signed(in.number());
      offset += signed(in.number());
      int at = in.position();
      boolean hashed = (head & HASHED) != 0;
      in.skip(hashed ? RecordHash.BYTES : 0);
      if (wanted.test(node)) {
        RecordHash hash = hashed ? RecordHash.read(packed, at) : null;
        taker.accept(new Mention(node, new Stamp(order, offset), hash, (head & CONFIRMS) != 0));
      }
    }
  }

  private static long zigzag(long difference) {
    return (difference << 1) ^ (difference >> 63);
  }

  private static long signed(long zigzag) {
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}
