package dev.spillway.xml.spill;

import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temp file that text is written to as UTF-8. */
public final class SpillFile implements Closeable {
  private final Path path;
  private final OutputStream out;

  /** Opens a file from {@link TempFiles}. */
  public SpillFile(TempFiles tempFiles) throws IOException {
    this.path = tempFiles.create();
    this.out = Files.newOutputStream(path);
  }

  public Path path() {
    return path;
  }

  public void write(byte[] utf8, int from, int to) throws IOException {
    try {
      out.write(utf8, from, to - from);
    } catch (IOException e) {
      throw cannotWrite(path, e);
    }
  }

  /** Ends the writing, and keeps the file. */
  @Override
  public void close() throws IOException {
    out.close();
  }

  public void delete() throws IOException {
    try (out) {
      Files.deleteIfExists(path);
    }
  }

  /** Says which disk failed, which the JDK's "No space left on device" does not. */
  public static IOException cannotWrite(Path file, IOException cause) {
    return new IOException(
        "cannot spill to a temp file in " + file.getParent() + ": " + cause.getMessage(), cause);
  }
}
