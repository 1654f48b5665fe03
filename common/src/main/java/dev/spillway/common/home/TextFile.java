package dev.spillway.common.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Reads the text files that people edit, as their editors save them. */
public final class TextFile {
  private static final int LARGEST = 16 << 20;

  private TextFile() {}

  /** Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Anything else is refused. */
  public static String read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(LARGEST + 1);
    }
    if (bytes.length > LARGEST) {
      throw Failure.usage(
          file + " is larger than 16 MB, so it is neither a mapping nor a settings file.");
    }
    CharsetDecoder decoder = charsetOf(bytes).newDecoder();
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean faulty = decoder.decode(ByteBuffer.wrap(bytes), text, true).isError();
    String read = text.flip().toString();
    if (faulty) {
      throw Failure.usage(
          "%s:%d: this line is not valid %s%nSave the file as UTF-8."
              .formatted(file, (read + ".").lines().count(), decoder.charset()));
    }
    return read.startsWith("\uFEFF") ? read.substring(1) : read;
  }

  private static Charset charsetOf(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    } else if (start.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    } else if (start.matches("fffe.*|..00.*")) {
      return StandardCharsets.UTF_16LE;
    }
    return start.matches("feff.*|00.*") ? StandardCharsets.UTF_16BE : UTF_8;
  }
}
