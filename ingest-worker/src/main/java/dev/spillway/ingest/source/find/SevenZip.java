package dev.spillway.ingest.source.find;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.ingest.source.Locations;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.apache.commons.compress.MemoryLimitException;
import org.apache.commons.compress.PasswordRequiredException;
import org.apache.commons.compress.archivers.sevenz.SevenZArchiveEntry;
import org.apache.commons.compress.archivers.sevenz.SevenZFile;

/** Reads a 7z archive. The library checks the sums. */
final class SevenZip {
  /** The upper half of an entry's attributes holds its Unix mode. */
  private static final int UNIX_TYPE = 0xF000_0000;

  private static final int UNIX_LINK = 0xA000_0000;

  private SevenZip() {}

  static boolean starts(byte[] start) {
    return SevenZFile.matches(start, start.length);
  }

  /** A member that was packed from a pipe has no name, and is called after the location. */
  static void unpack(Path file, String location, Members members) throws IOException {
    String unnamed = Locations.shown(location).replaceAll("(?is).*/|\\.7z$", "");
    int memoryKb = (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 2 / 1024);
    try (SevenZFile archive =
        explained(
            "its directory",
            () -> SevenZFile.builder().setPath(file).setMaxMemoryLimitKiB(memoryKb).get())) {
      for (SevenZArchiveEntry entry;
          (entry = explained("a member", archive::getNextEntry)) != null; ) {
        if (isFile(entry)) {
          String given = requireNonNullElse(entry.getName(), "");
          String name = given.isEmpty() ? unnamed : given.replace('\\', '/');
          members.add(name, content(archive, Phrases.quote(name), entry.getSize()));
        }
      }
    }
  }

  private static boolean isFile(SevenZArchiveEntry entry) {
    return !entry.isDirectory()
        && !entry.isAntiItem()
        && !(entry.getHasWindowsAttributes()
            && (entry.getWindowsAttributes() & UNIX_TYPE) == UNIX_LINK);
  }

  private static InputStream content(SevenZFile archive, String name, long size) {
    return new BulkInputStream() {
      private long left = size;

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        return explained(
            name,
            () -> {
              int count = archive.read(target, offset, length);
              if (count < 0 && left > 0) {
                throw new EOFException();
              }
              left -= Math.max(0, count);
              return count;
            });
      }
    };
  }

  /** The library's own messages name the temp file. */
  private static <T> T explained(String part, Sources.Step<T> reading) throws IOException {
    try {
      return reading.run();
    } catch (PasswordRequiredException e) {
      throw new IOException("the archive is encrypted\nUnpack it first.", e);
    } catch (MemoryLimitException e) {
      throw new IOException(
          "the archive needs more than half of Java's memory\nUnpack it first, or give more with JAVA_OPTS=-Xmx"
              + (e.getMemoryNeededInKb() / 1024 * 5 / 2 + 1)
              + "m.",
          e);
    } catch (IOException | RuntimeException e) {
      throw Failure.reason(e).matches("(?s)(Unsupported compression|Multi input).*")
          ? new IOException("the archive is compressed in a rare way\nUnpack it first.", e)
          : Members.damaged(part + " cannot be read");
    }
  }
}
