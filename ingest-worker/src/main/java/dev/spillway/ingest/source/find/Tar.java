package dev.spillway.ingest.source.find;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.settings.Sizes;
import dev.spillway.ingest.source.Content;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a tar archive. The library alone would hold a name of any length, take a cut for the end,
 * and overlook what follows the end.
 */
final class Tar extends TarArchiveInputStream {
  private static final long LARGEST_HEADER = 1 << 20;

  /** Fails past a bound, which is set only while a header is read, and on data past the end. */
  private static final class Bounded extends BulkInputStream {
    private final InputStream content;
    private long left = Long.MAX_VALUE;

    /** Whether the archive's own mark of its end has been read. */
    private boolean ended;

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
      for (int i = 0; ended && i < count; i++) {
        if (target[offset + i] != 0) {
          throw new IOException(
              "more data follows the end of the archive, perhaps another archive\nUnpack it first, with tar --ignore-zeros.");
        }
      }
      return count;
    }
  }

  private final Bounded bounded;

  private Tar(Bounded bounded) {
    super(bounded, ISO_8859_1.name());
    this.bounded = bounded;
  }

  static boolean starts(byte[] start) {
    return matches(start, start.length) && !Content.startsLikeXml(start);
  }

  static void unpack(InputStream content, Members members) throws IOException {
    Bounded bounded = new Bounded(content);
    Tar tar = new Tar(bounded);
    for (TarArchiveEntry entry; (entry = tar.next()) != null; ) {
      members.countEntry();
      if (!entry.isCheckSumOK()) {
        throw Members.damaged("a header has a wrong checksum");
      } else if (entry.isLink()) {
        members.addAgain(decoded(entry.getName()), decoded(entry.getLinkName()));
      } else if (entry.isFile()
          && !entry.isSymbolicLink()
          && !entry.isFIFO()
          && !entry.isCharacterDevice()
          && !entry.isBlockDevice()) {
        members.add(decoded(entry.getName()), tar);
      }
    }
    if (!bounded.ended) {
      throw Members.damaged("it is cut off");
    }
    members.pass(bounded, OutputStream.nullOutputStream()); // Only then does gzip check its sum.
  }

  /** A name comes with a character for each byte, unless an extended header gave it in UTF-8. */
  private static String decoded(String name) {
    return ISO_8859_1.newEncoder().canEncode(name)
        ? Members.name(name.getBytes(ISO_8859_1), ISO_8859_1)
        : name;
  }

  /** Moves to the next member, or returns null. The last one must have been read to its end. */
  private @Nullable TarArchiveEntry next() throws IOException {
    bounded.left = LARGEST_HEADER;
    try {
      return getNextEntry();
    } finally {
      bounded.left = Long.MAX_VALUE;
    }
  }

  @Override
  protected boolean isEOFRecord(byte @Nullable [] record) {
    boolean end = super.isEOFRecord(record);
    bounded.ended |= end && record != null;
    return end;
  }
}
