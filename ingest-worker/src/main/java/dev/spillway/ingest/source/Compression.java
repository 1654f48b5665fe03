package dev.spillway.ingest.source;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.spillway.common.failure.Failure;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/**
 * The kinds of compression, which are known by their first bytes. Every stream of a file is read.
 */
enum Compression {
  GZIP("1f8b.*"),
  BZIP2("425a683[1-9].*"),
  XZ("fd377a585a00"),
  ZSTD("(28b52ffd|5.2a4d18).*");

  static final int SIGNATURE_LENGTH = 6;

  /** Enough for xz -9, whose dictionary is 64 MB. */
  private static final int XZ_MEMORY_KB = 200 << 10;

  /** What zstd --long=31 writes. */
  private static final int ZSTD_WINDOW_BITS = 31;

  private final Pattern signature;

  Compression(String signature) {
    this.signature = Pattern.compile(signature);
  }

  static Optional<Compression> of(byte[] first) {
    String hex = HexFormat.of().formatHex(first);
    return Arrays.stream(values())
        .filter(kind -> kind.signature.matcher(hex).matches())
        .findFirst();
  }

  /** Returns the content, whose failures say that the compressed data is at fault. */
  InputStream decompress(BufferedInputStream packed) {
    return new BulkInputStream() {
      private @Nullable InputStream content;

      private @Nullable IOException failure;
      private long delivered;

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        if (failure != null) {
          throw failure;
        }
        int count;
        while ((count = readStream(target, offset, length)) < 0 && anotherStreamFollows()) {
          content = null;
          delivered = 0;
        }
        return count;
      }

      private int readStream(byte[] target, int offset, int length) throws IOException {
        try {
          if (content == null) {
            content = open(packed);
          }
          int count = content.read(target, offset, length);
          delivered += Math.max(0, count);
          return count;
        } catch (IOException e) {
          failure = e instanceof Unreadable ? e : explain(e);
          // These fail for the whole read, although they have filled a part of the target.
          long filled =
              content instanceof CompressorInputStream counting
                  ? counting.getBytesRead() - delivered
                  : 0;
          if (filled > 0) {
            return (int) filled;
          }
          throw failure;
        }
      }

      private boolean anotherStreamFollows() throws IOException {
        byte[] next = afterZeros(packed);
        if (next.length > 0 && !of(next).equals(Optional.of(Compression.this))) {
          failure =
              new IOException(
                  "the "
                      + word()
                      + " data is followed by bytes that are not "
                      + word()
                      + "\nCheck that the file is whole, and that nothing was added to its end.");
          throw failure;
        }
        return next.length > 0;
      }

      @Override
      public void close() throws IOException {
        (content == null ? packed : content).close();
      }
    };
  }

  /** Passes the zeros that pad a stream to a whole block, and peeks at what comes then. */
  private static byte[] afterZeros(BufferedInputStream packed) throws IOException {
    do {
      packed.mark(SIGNATURE_LENGTH);
    } while (packed.read() == 0);
    packed.reset();
    byte[] next = packed.readNBytes(SIGNATURE_LENGTH);
    packed.reset();
    return next;
  }

  /** For gzip and bzip2 it reads one stream, and no byte past it. The others read to the end. */
  private InputStream open(InputStream packed) throws IOException {
    return switch (this) {
      case GZIP -> new GzipCompressorInputStream(packed);
      case BZIP2 -> new BZip2CompressorInputStream(packed);
      case XZ -> new XZInputStream(packed, XZ_MEMORY_KB);
      case ZSTD ->
          new ZstdInputStreamNoFinalizer(withLastByteApart(packed)).setLongMax(ZSTD_WINDOW_BITS);
    };
  }

  /**
   * zstd-jni overlooks a cut-off frame if that began in the same read in which the one before it
   * ended.
   */
  private static InputStream withLastByteApart(InputStream packed) {
    return new PushbackInputStream(packed) {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        int count = super.read(target, offset, length);
        if (count > 1) {
          count--;
          unread(target[offset + count]);
        }
        return count;
      }
    };
  }

  private String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  private IOException explain(IOException thrown) {
    String reason = Failure.reason(thrown);
    boolean cutOff =
        thrown instanceof EOFException || reason.matches("(?i).*(truncated|unexpected end).*");
    return new IOException(
        "the "
            + word()
            + " data "
            + (cutOff ? "is cut off" : "cannot be read (" + reason + ")")
            + "\nCheck that the file was downloaded or copied in full.",
        thrown);
  }
}
