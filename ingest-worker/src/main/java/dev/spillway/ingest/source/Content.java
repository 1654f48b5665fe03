package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The XML of a source, with any compression taken off. */
public final class Content {
  /** Web servers like to compress what is compressed already. */
  private static final int MOST_LAYERS = 3;

  /** A compressed source of more bytes is decompressed on a thread of its own. */
  private static final long WORTH_A_THREAD = 256 << 10;

  /**
   * "<" after any white space, in any encoding of Unicode and with its mark; or EBCDIC's "<?xm".
   */
  private static final Pattern XML =
      Pattern.compile("[\\x00\\s\\xEF\\xBB\\xBF\\xFE\\xFF]*+<|\\x4C\\x6F\\xA7\\x94");

  private Content() {}

  /** Whether some bytes start as a compressed file does. */
  public static boolean isCompressed(byte[] bytes) {
    return Compression.of(Arrays.copyOf(bytes, Compression.SIGNATURE_LENGTH)).isPresent();
  }

  /** Whether some bytes start as XML does, plain or compressed. */
  public static boolean startsLikeXml(byte[] bytes) {
    return isCompressed(bytes) || XML.matcher(new String(bytes, ISO_8859_1)).lookingAt();
  }

  /** Whether the stored bytes are the XML itself. */
  public static boolean isPlain(Source source) throws IOException {
    try (InputStream start = source.open(0, Compression.SIGNATURE_LENGTH)) {
      return Compression.of(start.readAllBytes()).isEmpty();
    }
  }

  /** Opens the XML, and tells {@code progress} of each run of stored bytes that is read. */
  public static InputStream open(Source source, LongConsumer progress) throws IOException {
    return open(source, progress, null);
  }

  /** The same, with one more layer to take off, if there is one. */
  public static InputStream open(
      Source source, LongConsumer progress, @Nullable UnaryOperator<InputStream> unwrap)
      throws IOException {
    AtomicLong untold = new AtomicLong();
    Runnable tell = () -> progress.accept(untold.getAndSet(0));
    InputStream content = openStored(source, untold::addAndGet);
    int layers = 0;
    for (; layers < MOST_LAYERS; layers++) {
      BufferedInputStream buffered = new BufferedInputStream(content, 32 << 10);
      Optional<Compression> compression = Compression.of(peek(buffered));
      if (compression.isEmpty()) {
        content = buffered;
        break;
      }
      content =
          layers == 0 && source.size() > WORTH_A_THREAD
              ? decompressLarge(source, compression.get(), buffered)
              : compression.get().decompress(buffered);
    }
    content = unwrap == null ? content : unwrap.apply(content);
    return (layers > 0 || unwrap != null) && source.size() > WORTH_A_THREAD
        ? new ReadAhead(content, tell)
        : counted(content, bytes -> tell.run());
  }

  /** Opens the source or its quicker copy, and counts either as the source's bytes. */
  private static InputStream openStored(Source source, LongConsumer progress) throws IOException {
    Path copy = source instanceof Rereadable rereadable ? rereadable.copy().orElse(null) : null;
    if (copy == null) {
      return counted(Unreadable.marking(source.open(0, Long.MAX_VALUE)), progress);
    }
    double scale = (double) source.size() / Files.size(copy);
    return counted(
        Unreadable.marking(Files.newInputStream(copy)),
        bytes -> progress.accept((long) (bytes * scale)));
  }

  private static InputStream decompressLarge(
      Source source, Compression compression, BufferedInputStream packed) {
    InputStream content =
        compression == Compression.BZIP2
            ? new Bzip2Blocks(
                packed,
                () ->
                    compression.decompress(
                        new BufferedInputStream(
                            Unreadable.marking(source.open(0, Long.MAX_VALUE)))))
            : compression.decompress(packed);
    boolean slow = compression == Compression.BZIP2 || compression == Compression.XZ;
    return slow && source instanceof Rereadable rereadable ? rereadable.copying(content) : content;
  }

  /** Returns a listener to progress that ends the reading, by throwing, once a flag is set. */
  public static LongConsumer until(AtomicBoolean over) {
    return bytes -> {
      if (over.get()) {
        throw new CancellationException();
      }
    };
  }

  /** Names the XML, or as much of it as can be read, however it is compressed. */
  public static String hash(Source source, LongConsumer progress) throws IOException {
    MessageDigest digest = BlobRef.digest();
    try (InputStream content = open(source, progress)) {
      byte[] buffer = new byte[1 << 16];
      try {
        for (int count; (count = content.read(buffer)) >= 0; ) {
          digest.update(buffer, 0, count);
        }
      } catch (IOException damaged) {
        if (damaged instanceof Unreadable) {
          throw damaged;
        }
        // The load reads as far, and reports it.
      }
    }
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(Arrays.copyOf(digest.digest(), 16));
  }

  private static byte[] peek(InputStream content) throws IOException {
    content.mark(Compression.SIGNATURE_LENGTH);
    try {
      byte[] first = content.readNBytes(Compression.SIGNATURE_LENGTH);
      content.reset();
      return first;
    } catch (IOException e) {
      content.close();
      throw e;
    }
  }

  private static InputStream counted(InputStream stored, LongConsumer progress) {
    return new BulkInputStream() {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        int count = stored.read(target, offset, length);
        progress.accept(Math.max(0, count));
        return count;
      }

      @Override
      public void close() throws IOException {
        stored.close();
      }
    };
  }
}
