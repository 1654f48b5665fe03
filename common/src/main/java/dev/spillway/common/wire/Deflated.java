package dev.spillway.common.wire;

import dev.spillway.common.value.Bytes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/** Bytes in the zlib format. */
public final class Deflated {
  private Deflated() {}

  public static Bytes pack(WireWriter plain) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(packed)) {
      out.write(plain.array(), 0, plain.size());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Bytes.of(packed.toByteArray());
  }

  /** Returns so many bytes at most. */
  public static Bytes unpack(Bytes packed, int most) {
    try (InputStream plain = new InflaterInputStream(new ByteArrayInputStream(packed.toArray()))) {
      return Bytes.of(plain.readNBytes(most));
    } catch (IOException e) {
      throw new UnreadableMessage("a compressed part of it is damaged");
    }
  }
}
