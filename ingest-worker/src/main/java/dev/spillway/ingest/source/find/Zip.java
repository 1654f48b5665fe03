package dev.spillway.ingest.source.find;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.failure.Phrases;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Reads a zip archive. */
final class Zip {
  private Zip() {}

  static boolean starts(byte[] start) {
    return new String(start, ISO_8859_1).matches("(?s)PK(\3\4|\5\6).*");
  }

  static void unpack(Path file, Members members) throws IOException {
    ZipFile opened;
    try {
      opened = ZipFile.builder().setPath(file).get();
    } catch (IOException e) {
      throw Members.damaged("its directory cannot be read");
    }
    try (ZipFile zip = opened) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = nameOf(entry).replace('\\', '/');
        if (entry.isDirectory() || entry.isUnixSymlink()) {
          continue;
        } else if (!zip.canReadEntryData(entry)) {
          throw new IOException(
              "its member "
                  + Phrases.quote(name)
                  + " is encrypted, or compressed in a rare way\nUnpack it first.");
        }
        // The library does not check the sum.
        try (CheckedInputStream content =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          members.add(name, content);
          if (content.getChecksum().getValue() != entry.getCrc()) {
            throw Members.damaged(Phrases.quote(name) + " has a wrong checksum");
          }
        }
      }
    }
  }

  /** A name with no mark is in code page 437 by the format, but in UTF-8 from Linux and macOS. */
  private static String nameOf(ZipArchiveEntry entry) {
    return entry.getNameSource() == ZipArchiveEntry.NameSource.NAME
        ? Members.name(entry.getRawName(), Charset.forName("IBM437"))
        : entry.getName();
  }
}
