package dev.spillway.ingest.source.find;

import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Source;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Knows a zip, 7z or tar archive by its first bytes, and puts its files into a folder. */
final class Unpacker {
  /** The header of a tar archive, which is the longest. */
  private static final int START = 512;

  private Unpacker() {}

  /** Whether its first bytes show a source to be an archive. One that cannot be read is none. */
  static boolean isArchive(Source source) {
    try (InputStream content = Content.open(source, bytes -> {})) {
      byte[] start = content.readNBytes(START);
      return Zip.starts(start) || SevenZip.starts(start) || Tar.starts(start);
    } catch (IOException itsJobSaysWhy) {
      return false;
    }
  }

  /** Unpacks into "members" in an empty folder, and returns the paths of the files from there. */
  static List<String> unpack(Source archive, Path folder, int ratio) throws IOException {
    Members members =
        new Members(Files.createDirectory(folder.resolve("members")), archive.size(), ratio);
    // Only the directory at its end says what a zip or 7z archive holds.
    Path copy = folder.resolve("archive");
    try (InputStream content = new BufferedInputStream(Content.open(archive, bytes -> {}))) {
      content.mark(START);
      byte[] start = content.readNBytes(START);
      content.reset();
      if (Zip.starts(start)) {
        members.copy(content, copy);
        Zip.unpack(copy, members);
      } else if (SevenZip.starts(start)) {
        members.copy(content, copy);
        SevenZip.unpack(copy, archive.location(), members);
      } else {
        Tar.unpack(content, members);
      }
    }
    Files.deleteIfExists(copy);
    archive.checkUnchanged();
    return members.paths();
  }
}
