package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import java.util.zip.CRC32C;

/**
 * Spreads keys evenly over the positive integers. It gives a row its partition, so it is part of
 * the format of messages.
 */
public final class KeyHash {
  private KeyHash() {}

  /** Takes a reader at the start of a row's body. */
  public static int of(WireReader body) {
    int length = body.value();
    CRC32C crc = new CRC32C();
    crc.update(body.array(), body.valueStart(), length);
    // A CRC is linear, so its low bits alone would follow patterns in the keys.
    return (int) ((crc.getValue() * 0x9E3779B97F4A7C15L) >>> 33);
  }
}
