package dev.spillway.ingest.split;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.source.LimitedStream;
import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.split.ByteRanges;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a split whose source cannot be read from the middle. The planner writes them, and
 * one worker then reads them, at the offsets that they have in the decompressed source.
 */
public final class CarriedBytes extends OutputStream implements ByteRanges {
  /** A split is cut at this size, so that it is small in memory and, packed, fits a message. */
  static final int USUAL = 1536 << 10;

  private static final int MOST_IN_MEMORY = 4 << 20;

  private final long offset;
  private final @Nullable TempFiles tempFiles;
  private final WireWriter start;

  /** Has all after the start, which only a large record makes necessary. */
  private @Nullable FileChannel rest;

  /** With no temp files, all stays in memory. */
  CarriedBytes(long offset, int expected, @Nullable TempFiles tempFiles) {
    this.offset = offset;
    this.tempFiles = tempFiles;
    this.start = new WireWriter(expected);
  }

  static CarriedBytes of(long offset, Bytes xml) {
    CarriedBytes bytes = new CarriedBytes(offset, xml.length(), null);
    bytes.start.write(xml.toArray());
    return bytes;
  }

  /** Reads what {@link #writeTo} wrote. */
  static CarriedBytes read(long offset, WireReader in) {
    int size = in.smallNumber();
    if (size > MOST_IN_MEMORY) {
      throw new UnreadableMessage("a split has too many bytes");
    }
    CarriedBytes bytes = new CarriedBytes(offset, size, null);
    int packed = in.value();
    try {
      if (Zstd.decompressByteArray(
              bytes.start.array(), 0, size, in.array(), in.valueStart(), packed)
          != size) {
        throw new UnreadableMessage("a split has too few bytes");
      }
    } catch (ZstdException e) {
      throw new UnreadableMessage("the bytes of a split are damaged");
    }
    bytes.start.truncate(size);
    return bytes;
  }

  boolean isInMemory() {
    return rest == null;
  }

  /** Packs those that are in memory. */
  void writeTo(WireWriter out) {
    byte[] packed = new byte[(int) Zstd.compressBound(start.size())];
    long size = Zstd.compressByteArray(packed, 0, packed.length, start.array(), 0, start.size(), 1);
    out.number(start.size()).value(packed, 0, (int) size);
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws IOException {
    if (tempFiles == null || (rest == null && start.size() + length <= MOST_IN_MEMORY)) {
      start.write(bytes, from, length);
      return;
    } else if (rest == null) {
      rest =
          FileChannel.open(
              tempFiles.create(),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    try {
      for (ByteBuffer left = ByteBuffer.wrap(bytes, from, length); left.hasRemaining(); ) {
        rest.write(left);
      }
    } catch (IOException e) {
      throw new IOException("cannot write a large record to a temp file: " + Failure.reason(e), e);
    }
  }

  /** A "&lt;" follows them, as it did in the source if they end in a damaged tag. */
  @Override
  public InputStream open(long from, long to) {
    InputStream bytes =
        new BulkInputStream() {
          private long position = from - offset;

          @Override
          public int read(byte[] target, int at, int length) throws IOException {
            int count = (int) Math.max(0, Math.min(length, start.size() - position));
            if (count > 0) {
              System.arraycopy(start.array(), (int) position, target, at, count);
            } else {
              count =
                  rest == null
                      ? -1
                      : rest.read(ByteBuffer.wrap(target, at, length), position - start.size());
            }
            position += Math.max(0, count);
            return count;
          }
        };
    return new LimitedStream(
        new SequenceInputStream(bytes, new ByteArrayInputStream(new byte[] {'<'})), to - from);
  }

  @Override
  public void close() {
    try {
      if (rest != null) {
        rest.close();
      }
    } catch (IOException e) {
      throw Failure.outside("cannot delete a temp file", e);
    }
  }
}
