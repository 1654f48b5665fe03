package dev.spillway.loadtests.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

/** A count of records and a sum of their hashes, which does not depend on their order. */
public final class Digest {
  private final MessageDigest sha256 = BlobRef.digest();
  private long count;
  private long sum;

  public void add(String values) {
    count++;
    sum += ByteBuffer.wrap(sha256.digest(values.getBytes(UTF_8))).getInt();
  }

  /** The query that gives {@link #toString} for the texts of another query. */
  public static String of(String query) {
    return """
        select count(*) || ' ' || coalesce(sum(('x' || left(encode(sha256(convert_to(line, 'UTF8')), 'hex'), 8))::bit(32)::integer), 0)
        from (%s) stored (line)
        """
        .formatted(query);
  }

  @Override
  public String toString() {
    return count + " " + sum;
  }
}
