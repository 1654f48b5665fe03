package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.wire.WireWriter;
import java.io.OutputStream;
import java.util.HexFormat;

/** Writes UTF-8 as the inside of a JSON string. */
final class JsonStrings extends OutputStream {
  private final WireWriter out;

  JsonStrings(WireWriter out) {
    this.out = out;
  }

  /** Writes a whole string, with its quotes. */
  void quoted(String text) {
    byte[] utf8 = text.getBytes(UTF_8);
    out.write('"');
    write(utf8, 0, utf8.length);
    out.write('"');
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] utf8, int offset, int length) {
    int plainFrom = offset;
    for (int i = offset; i < offset + length; i++) {
      byte b = utf8[i];
      if (b == '"' || b == '\\' || (b >= 0 && b < ' ')) {
        out.write(utf8, plainFrom, i - plainFrom);
        escape(b);
        plainFrom = i + 1;
      }
    }
    out.write(utf8, plainFrom, offset + length - plainFrom);
  }

  private void escape(byte b) {
    out.write('\\');
    switch (b) {
      case '"', '\\' -> out.write(b);
      case '\n' -> out.write('n');
      case '\t' -> out.write('t');
      default -> out.write(("u00" + HexFormat.of().toHexDigits(b)).getBytes(US_ASCII));
    }
  }
}
