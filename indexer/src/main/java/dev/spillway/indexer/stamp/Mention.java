package dev.spillway.indexer.stamp;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A record that has reached a node, and perhaps has not been written to it.
 *
 * @param hash that of the record, if the node has just its values since then
 * @param confirms whether the hash of the node's last mention still holds
 */
public record Mention(long node, Stamp stamp, @Nullable Hash hash, boolean confirms) {
  /** 128 bits that stand for a record. */
  public record Hash(long high, long low) {}

  private static final int CONFIRMS = 1;
  private static final int HASHED = 2;

  /** Packs some mentions. Each number is the difference from that of the mention before. */
  static byte[] pack(List<Mention> mentions) {
    WireWriter out = new WireWriter(24 * mentions.size());
    long node = 0;
    Stamp stamp = Stamp.NONE;
    for (Mention mention : mentions) {
      Hash hash = mention.hash;
      out.number(
          zigzag(mention.node - node) << 2
              | (hash != null ? HASHED : mention.confirms ? CONFIRMS : 0));
      out.number(zigzag(mention.stamp.jobOrder() - stamp.jobOrder()));
      out.number(zigzag(mention.stamp.offset() - stamp.offset()));
      if (hash != null) {
        out.bigEndian(hash.high, Long.BYTES).bigEndian(hash.low, Long.BYTES);
      }
      node = mention.node;
      stamp = mention.stamp;
    }
    return out.toArray();
  }

  /** Hands on those of some packed mentions whose nodes are wanted. */
  static void unpack(byte[] packed, LongPredicate wanted, Consumer<Mention> taker) {
    ByteBuffer words = ByteBuffer.wrap(packed);
    long node = 0;
    long order = Stamp.NONE.jobOrder();
    long offset = Stamp.NONE.offset();
    for (WireReader in = new WireReader(packed); in.hasMore(); ) {
      long head = in.number();
      node += signed(head >>> 2);
      order += signed(in.number());
      offset += signed(in.number());
      int at = in.position();
      boolean hashed = (head & HASHED) != 0;
      in.skip(hashed ? 2 * Long.BYTES : 0);
      if (wanted.test(node)) {
        Hash hash = hashed ? new Hash(words.getLong(at), words.getLong(at + Long.BYTES)) : null;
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
