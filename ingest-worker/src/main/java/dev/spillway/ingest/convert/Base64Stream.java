package dev.spillway.ingest.convert;

import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.inspect.XmlChars;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Base64;

/**
 * Decodes base64 as it streams. The JDK's MIME decoder drops foreign characters without a word, and
 * its basic one allows no line breaks; so white space is taken out here, and the basic one does the
 * rest.
 */
final class Base64Stream extends BulkInputStream {
  /** The text is not base64. */
  static final class NotBase64 extends IOException {
    NotBase64(String why) {
      super(why);
    }
  }

  private final InputStream text;
  private final byte[] pending = new byte[64 << 10];
  private int pendingCount;
  private ByteBuffer decoded = ByteBuffer.allocate(0);
  private boolean drained;
  private boolean padded;

  Base64Stream(InputStream text) {
    this.text = text;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (!decoded.hasRemaining()) {
      if (drained) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, decoded.remaining());
    decoded.get(target, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private void decodeMore() throws IOException {
    int read = text.read(pending, pendingCount, pending.length - pendingCount);
    drained = read < 0;
    for (int i = pendingCount, end = pendingCount + read; i < end; i++) {
      if (!XmlChars.isSpace(pending[i])) {
        pending[pendingCount++] = pending[i];
      }
    }
    int whole = drained ? pendingCount : pendingCount & ~3;
    if (whole == 0) {
      return;
    } else if (padded) {
      throw new NotBase64("more follows its closing \"=\"");
    }
    try {
      decoded = Base64.getDecoder().decode(ByteBuffer.wrap(pending, 0, whole));
    } catch (IllegalArgumentException e) {
      throw new NotBase64("it has a foreign character, a misplaced \"=\" or a wrong length");
    }
    padded = pending[whole - 1] == '=';
    pendingCount -= whole;
    System.arraycopy(pending, whole, pending, 0, pendingCount);
  }
}
