package dev.spillway.ingest.source;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.TempFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A source that need be decompressed only once, however often it is read. bzip2 and xz take many
 * times as long as zstd, so the first reading that comes to the end leaves a copy in zstd, in a
 * temp file. If the disk has no room for it, the source is simply decompressed again.
 */
public final class Rereadable implements Source {
  /** The copy is given up before the disk has less than this left. */
  private static final long SPARE_DISK = 2L << 30;

  private static final long BETWEEN_LOOKS = 64 << 20;

  private final Source source;
  private @Nullable TempFiles tempFiles;
  private @Nullable Path copy;
  private boolean writing;

  /** Takes a source, which it closes. */
  public Rereadable(Source source) {
    this.source = source;
  }

  /** Says that a source will be read more than once. Until then no copy is made. */
  public static void expect(Source source, TempFiles tempFiles) {
    if (source instanceof Rereadable rereadable) {
      rereadable.use(tempFiles);
    }
  }

  /** The copy, if it is complete. */
  synchronized Optional<Path> copy() {
    return Optional.ofNullable(copy);
  }

  /** Returns the same decompressed bytes, and copies them as they pass if that is wanted. */
  synchronized InputStream copying(InputStream content) {
    if (tempFiles == null || writing) {
      return content;
    }
    try {
      InputStream copying = new Copying(content, tempFiles.create());
      writing = true;
      return copying;
    } catch (IOException noRoom) {
      return content;
    }
  }

  private synchronized void use(TempFiles files) {
    tempFiles = files;
  }

  private synchronized void ended(Path file, boolean complete) {
    writing = false;
    if (complete && tempFiles != null && copy == null) {
      copy = file;
    } else {
      PrivateFiles.deleteIfPossible(file);
    }
  }

  private final class Copying extends BulkInputStream {
    private final InputStream content;
    private final Path file;
    private @Nullable OutputStream out;
    private long untilLook;

    Copying(InputStream content, Path file) throws IOException {
      this.content = content;
      this.file = file;
      this.out = new ZstdOutputStreamNoFinalizer(Files.newOutputStream(file), -1).setChecksum(true);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = content.read(target, offset, length);
      if (count < 0 || !copied(target, offset, count)) {
        end(count < 0);
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      end(false);
      content.close();
    }

    private boolean copied(byte[] bytes, int offset, int count) {
      try {
        untilLook -= count;
        if (out == null
            || (untilLook < 0 && Files.getFileStore(file).getUsableSpace() < SPARE_DISK)) {
          return false;
        }
        untilLook += untilLook < 0 ? BETWEEN_LOOKS : 0;
        out.write(bytes, offset, count);
        return true;
      } catch (IOException noRoom) {
        return false;
      }
    }

    private void end(boolean complete) {
      OutputStream ending = out;
      out = null;
      if (ending != null) {
        try {
          ending.close();
          ended(file, complete);
        } catch (IOException noRoom) {
          ended(file, false);
        }
      }
    }
  }

  @Override
  public InputStream open(long from, long to) throws IOException {
    return source.open(from, to);
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public String location() {
    return source.location();
  }

  @Override
  public long size() {
    return source.size();
  }

  @Override
  public String fingerprint() throws IOException {
    return source.fingerprint();
  }

  @Override
  public void checkUnchanged() throws IOException {
    source.checkUnchanged();
  }

  @Override
  public EntityResolver neighbours() {
    return source.neighbours();
  }

  @Override
  public Attachments attachments() {
    return source.attachments();
  }

  @Override
  public boolean isCopy() {
    return source.isCopy();
  }

  @Override
  public synchronized void close() {
    tempFiles = null;
    copy().ifPresent(PrivateFiles::deleteIfPossible);
    copy = null;
    source.close();
  }
}
