package dev.spillway.common.row;

import dev.spillway.common.wire.WireWriter;
import java.nio.ByteBuffer;

/**
 * Stands for a record, with all else in its source and mapping that decides its row.
 *
 * @param key the {@link KeyHash} of its key
 */
public record RecordHash(long high, long low, int key) {
  public static final int BYTES = 2 * Long.BYTES + Integer.BYTES;

  /** Takes the first 128 bits of a digest. */
  public static RecordHash of(byte[] digest, int key) {
    ByteBuffer bytes = ByteBuffer.wrap(digest);
    return new RecordHash(bytes.getLong(), bytes.getLong(), key);
  }

  public static RecordHash read(byte[] from, int at) {
    ByteBuffer bytes = ByteBuffer.wrap(from);
    return new RecordHash(
        bytes.getLong(at), bytes.getLong(at + Long.BYTES), bytes.getInt(at + 2 * Long.BYTES));
  }

  public void writeTo(WireWriter out) {
    out.int32((int) (high >> 32))
        .int32((int) high)
        .int32((int) (low >> 32))
        .int32((int) low)
        .int32(key);
  }

  /** As it is stored: it equals another only if both have had the same salt. */
  public RecordHash salted(RecordHash salt) {
    return new RecordHash(high ^ salt.high, low ^ salt.low, key);
  }
}
