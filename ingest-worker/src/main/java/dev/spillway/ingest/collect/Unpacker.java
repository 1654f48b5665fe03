package dev.spillway.ingest.collect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Sizes;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Source;
import dev.spillway.xml.option.XmlLimits;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * Puts the files of a zip or tar archive into a folder. It makes no link, writes nowhere else, and
 * stops at a bound, whatever sizes the archive states.
 */
final class Unpacker {
  /** What any archive may come to, and what each member counts for besides its bytes. */
  private static final long FREE = 64 << 20;

  private static final long AN_ENTRY = 1024;
  private static final int TAR_HEADER = 512;

  private final Source archive;
  private final Path folder;
  private final int ratio;
  private final List<String> members = new ArrayList<>();
  private long room;

  private Unpacker(Source archive, Path folder, int ratio) {
    this.archive = archive;
    this.folder = folder;
    this.ratio = ratio;
    this.room = FREE + (long) Math.min(Long.MAX_VALUE / 2.0, (double) ratio * archive.size());
  }

  /** Whether its first bytes show a source to be an archive. One that cannot be read is none. */
  static boolean isArchive(Source source) {
    try (InputStream content = Content.open(source, bytes -> {})) {
      byte[] start = content.readNBytes(TAR_HEADER);
      return isZip(start)
          || (TarArchiveInputStream.matches(start, start.length) && !Content.startsLikeXml(start));
    } catch (IOException itsJobSaysWhy) {
      return false;
    }
  }

  /** Unpacks into an empty folder, and returns the paths of the files from there. */
  static List<String> unpack(Source archive, Path folder, int ratio) throws IOException {
    Unpacker unpacker =
        new Unpacker(archive, Files.createDirectory(folder.resolve("members")), ratio);
    try (InputStream content = new BufferedInputStream(Content.open(archive, bytes -> {}))) {
      content.mark(TAR_HEADER);
      boolean zip = isZip(content.readNBytes(4));
      content.reset();
      if (zip) {
        // Only the directory at its end says what a zip archive holds.
        Path copy = folder.resolve("archive");
        unpacker.copy(content, copy);
        unpacker.unzip(copy);
        Files.delete(copy);
      } else {
        unpacker.untar(content);
      }
    }
    archive.checkUnchanged();
    return unpacker.members;
  }

  private static boolean isZip(byte[] start) {
    return new String(start, ISO_8859_1).matches("(?s)PK(\3\4|\5\6).*");
  }

  private void unzip(Path file) throws IOException {
    ZipFile opened;
    try {
      opened = ZipFile.builder().setPath(file).get();
    } catch (IOException e) {
      throw damaged("its directory cannot be read");
    }
    try (ZipFile zip = opened) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        if (entry.isDirectory() || entry.isUnixSymlink()) {
          continue;
        } else if (!zip.canReadEntryData(entry)) {
          throw new IOException(
              "its member "
                  + Phrases.quote(entry.getName())
                  + " is encrypted, or compressed in a rare way\nUnpack it first.");
        }
        // The library does not check the sum.
        try (CheckedInputStream content =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          add(entry.getName().replace('\\', '/'), content);
          if (content.getChecksum().getValue() != entry.getCrc()) {
            throw damaged(Phrases.quote(entry.getName()) + " has a wrong checksum");
          }
        }
      }
    }
  }

  private void untar(InputStream content) throws IOException {
    Tar tar = new Tar(content);
    for (TarArchiveEntry entry; (entry = tar.next()) != null; ) {
      take(AN_ENTRY);
      if (!entry.isCheckSumOK()) {
        throw damaged("a header has a wrong checksum");
      } else if (entry.isLink()) {
        try (InputStream original = Files.newInputStream(inside(entry.getLinkName()))) {
          add(entry.getName(), original);
        }
      } else if (entry.isFile()
          && !entry.isSymbolicLink()
          && !entry.isFIFO()
          && !entry.isCharacterDevice()
          && !entry.isBlockDevice()) {
        add(entry.getName(), tar);
      }
    }
    if (!tar.hasEnded()) {
      throw damaged("it is cut off");
    }
    pass(content, OutputStream.nullOutputStream()); // Only then does gzip check its sum.
  }

  private void add(String name, InputStream content) throws IOException {
    Path file = inside(name);
    take(AN_ENTRY);
    if (Files.exists(file)) {
      throw new IOException(
          "the archive has two members called " + Phrases.quote(name) + "\nUnpack it first.");
    }
    Files.createDirectories(file.getParent());
    copy(content, file);
    members.add(folder.relativize(file).toString());
  }

  private Path inside(String name) throws IOException {
    if (name.matches("(?s)(.*/)?\\.\\.(/.*)?") || name.chars().anyMatch(Character::isISOControl)) {
      throw new IOException(
          "the archive has a member called "
              + Phrases.quote(name)
              + ", which is no name inside it\nNothing of it was loaded.");
    }
    return folder.resolve(name.replaceFirst("^/+", "")).normalize();
  }

  private void copy(InputStream content, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW)) {
      pass(content, out);
    }
  }

  private void pass(InputStream content, OutputStream out) throws IOException {
    byte[] buffer = new byte[16 << 10];
    for (int count; (count = content.read(buffer)) >= 0; ) {
      take(count);
      out.write(buffer, 0, count);
    }
  }

  private void take(long bytes) throws IOException {
    room -= bytes;
    if (room < 0) {
      throw new IOException(
          "this archive of "
              + Sizes.format(archive.size())
              + " unpacks to more than "
              + ratio
              + " times its size\n"
              + XmlLimits.raise("archive_ratio"));
    }
  }

  private static IOException damaged(String how) {
    return new IOException(
        "the archive is damaged: " + how + "\nCheck that it was downloaded or copied in full.");
  }
}
