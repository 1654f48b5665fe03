package dev.spillway.ingest.source.find;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Sizes;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * The folder that takes the files of an archive. It makes no link, writes nowhere else, and stops
 * at a bound, whatever sizes the archive states.
 */
final class Members {
  /** What any archive may come to, and what each entry counts for besides its bytes. */
  private static final long FREE = 64 << 20;

  private static final long AN_ENTRY = 1024;

  private final Path folder;
  private final long archiveSize;
  private final int ratio;
  private final List<String> paths = new ArrayList<>();
  private long room;

  Members(Path folder, long archiveSize, int ratio) {
    this.folder = folder;
    this.archiveSize = archiveSize;
    this.ratio = ratio;
    this.room = FREE + (long) Math.min(Long.MAX_VALUE / 2.0, (double) ratio * archiveSize);
  }

  /** A name whose encoding is not stated: UTF-8 if it can be, and else its format's old one. */
  static String name(byte[] stored, Charset old) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(stored)).toString();
    } catch (CharacterCodingException notUtf8) {
      return new String(stored, old);
    }
  }

  static IOException damaged(String how) {
    return new IOException(
        "the archive is damaged: " + how + "\nCheck that it was downloaded or copied in full.");
  }

  /** The paths of the files, from the folder. */
  List<String> paths() {
    return paths;
  }

  void add(String name, InputStream content) throws IOException {
    Path file = inside(name);
    countEntry();
    if (Files.exists(file)) {
      throw new IOException(
          "the archive has two members called " + Phrases.quote(name) + "\nUnpack it first.");
    }
    Files.createDirectories(file.getParent());
    copy(content, file);
    paths.add(folder.relativize(file).toString());
  }

  /** Adds a member that has the content of an earlier one. */
  void addAgain(String name, String earlier) throws IOException {
    try (InputStream original = Files.newInputStream(inside(earlier))) {
      add(name, original);
    }
  }

  /** Counts an entry against the bound, since endless empty ones take time too. */
  void countEntry() throws IOException {
    take(AN_ENTRY);
  }

  /** Writes a new file, within the bound. */
  void copy(InputStream content, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW)) {
      pass(content, out);
    }
  }

  /** Reads a stream to its end, within the bound. */
  void pass(InputStream content, OutputStream out) throws IOException {
    byte[] buffer = new byte[16 << 10];
    for (int count; (count = content.read(buffer)) >= 0; ) {
      take(count);
      out.write(buffer, 0, count);
    }
  }

  private Path inside(String name) throws IOException {
    if (name.matches("(?s)(.*/)?\\.\\.(/.*)?") || name.matches("(?s).*\\p{Cntrl}.*")) {
      throw new IOException(
          "the archive has a member called "
              + Phrases.quote(name)
              + ", which is no name inside it\nNothing of it was loaded.");
    }
    return folder.resolve(name.replaceFirst("^/+", "")).normalize();
  }

  private void take(long bytes) throws IOException {
    room -= bytes;
    if (room < 0) {
      throw new IOException(
          "this archive of "
              + Sizes.format(archiveSize)
              + " unpacks to more than "
              + ratio
              + " times its size\n"
              + XmlLimits.raise("archive_ratio"));
    }
  }
}
