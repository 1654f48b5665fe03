package dev.spillway.xml.split;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.spill.SpillFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Keeps within reach the bytes of a piece that is too large for memory. */
interface Overflow extends Closeable {
  /** Takes the piece's next bytes. */
  void keep(byte[] bytes, int from, int to) throws IOException;

  /** Opens the piece, which lies between these offsets of its source. */
  InputStream open(long from, long to) throws IOException;

  /** Lets go of the piece; the next one may follow. */
  @Override
  void close() throws IOException;

  /** For a source that can simply be read again. */
  static Overflow rereading(ByteRanges ranges) {
    return new Overflow() {
      @Override
      public void keep(byte[] bytes, int from, int to) {}

      @Override
      public InputStream open(long from, long to) throws IOException {
        return ranges.open(from, to);
      }

      @Override
      public void close() {}
    };
  }

  /** For a stream. */
  static Overflow spooling(TempFiles tempFiles) {
    return new Overflow() {
      private @Nullable Path file;

      @Override
      public void keep(byte[] bytes, int from, int to) throws IOException {
        if (file == null) {
          file = tempFiles.create();
        }
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
          out.write(bytes, from, to - from);
        } catch (IOException e) {
          throw SpillFile.cannotWrite(file, e);
        }
      }

      @Override
      public InputStream open(long from, long to) throws IOException {
        return Files.newInputStream(requireNonNull(file));
      }

      @Override
      public void close() throws IOException {
        if (file != null) {
          Files.deleteIfExists(file);
          file = null;
        }
      }
    };
  }
}
