package dev.spillway.ingest.collect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.settings.Sizes;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The library's reader, which alone would hold a name of any length, and take a cut for the end.
 */
final class Tar extends TarArchiveInputStream {
  private static final long LARGEST_HEADER = 1 << 20;

  /** Fails past a bound, which is set only while a header is read. */
  private static final class Bounded extends BulkInputStream {
    private final InputStream content;
    private long left = Long.MAX_VALUE;

    Bounded(InputStream content) {
      this.content = content;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = content.read(target, offset, length);
      left -= Math.max(0, count);
      if (left < 0) {
        throw new IOException(
            "the archive has a header of more than " + Sizes.format(LARGEST_HEADER));
      }
      return count;
    }
  }

  private final Bounded bounded;
  private boolean ended;

  Tar(InputStream content) {
    this(new Bounded(content));
  }

  private Tar(Bounded bounded) {
    super(bounded, UTF_8.name());
    this.bounded = bounded;
  }

  /** Moves to the next member, or returns null. The last one must have been read to its end. */
  @Nullable TarArchiveEntry next() throws IOException {
    bounded.left = LARGEST_HEADER;
    try {
      return getNextEntry();
    } finally {
      bounded.left = Long.MAX_VALUE;
    }
  }

  /** Whether the archive's own mark of its end has been read. */
  boolean hasEnded() {
    return ended;
  }

  @Override
  protected boolean isEOFRecord(byte @Nullable [] record) {
    boolean end = super.isEOFRecord(record);
    ended |= end && record != null;
    return end;
  }
}
