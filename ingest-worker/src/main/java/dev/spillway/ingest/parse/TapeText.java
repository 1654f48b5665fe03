package dev.spillway.ingest.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.ingest.source.LimitedStream;
import dev.spillway.xml.decode.StrictDecoder;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.inspect.XmlChars;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.option.XmlLimits;
import dev.spillway.xml.spill.SpillFile;
import dev.spillway.xml.spill.Utf8Buffer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All the text of a record in UTF-8, addressed as if it were one array. A run, which is the text
 * between two tags, moves to a temp file when it is too long or memory is short.
 */
public final class TapeText {
  /** A shorter run is not worth a file. */
  private static final int SHORTEST_SPILL = 64 << 10;

  /** A longer one is not held, so that a small heap does for a text of any size. */
  private static final int LONGEST_HELD = 2 << 20;

  /** A run in a file. Its positions are those of the whole text; ink is all but white space. */
  private static final class Spill {
    final SpillFile file;
    final long start;
    long end;
    long firstInk = Long.MAX_VALUE;
    long afterInk = Long.MIN_VALUE;

    Spill(SpillFile file, long start) {
      this.file = file;
      this.start = start;
      this.end = start;
    }
  }

  /** A stretch of the text that is either all in one file or all in the buffer. */
  private record Part(long from, long to, @Nullable Spill spill, int inBuffer) {}

  private final XmlLimits limits;
  private final TempFiles tempFiles;
  private final Utf8Buffer buffer = new Utf8Buffer();
  private final List<Spill> spills = new ArrayList<>();
  private @Nullable Spill open;
  private long spilled;
  private int runStart;

  TapeText(XmlLimits limits, TempFiles tempFiles) {
    this.limits = limits;
    this.tempFiles = tempFiles;
  }

  private byte[] array() {
    return buffer.array();
  }

  public boolean isBlank(long from, long to) {
    return skipSpace(from, to) == to;
  }

  /** The position of the first byte that is not white space, or {@code to}. */
  public long skipSpace(long from, long to) {
    if (spills.isEmpty()) {
      return skipSpaceInBuffer((int) from, (int) to);
    }
    for (Part part : parts(from, to)) {
      long ink =
          part.spill() != null
              ? Math.max(part.from(), part.spill().firstInk)
              : part.from()
                  + skipSpaceInBuffer(part.inBuffer(), endInBuffer(part))
                  - part.inBuffer();
      if (ink < part.to()) {
        return ink;
      }
    }
    return to;
  }

  /** The position after the last byte that is not white space, or {@code from}. */
  public long dropSpace(long from, long to) {
    if (spills.isEmpty()) {
      return dropSpaceInBuffer((int) from, (int) to);
    }
    long end = from;
    for (Part part : parts(from, to)) {
      long afterInk =
          part.spill() != null
              ? Math.min(part.to(), part.spill().afterInk)
              : part.from()
                  + dropSpaceInBuffer(part.inBuffer(), endInBuffer(part))
                  - part.inBuffer();
      end = afterInk > part.from() ? afterInk : end;
    }
    return end;
  }

  /** Opens a stretch of any length. */
  public InputStream open(long from, long to) throws IOException {
    List<InputStream> streams = new ArrayList<>();
    for (Part part : parts(from, to)) {
      Spill spill = part.spill();
      if (spill == null) {
        streams.add(
            new ByteArrayInputStream(array(), part.inBuffer(), (int) (part.to() - part.from())));
      } else {
        InputStream file = Files.newInputStream(spill.file.path());
        file.skipNBytes(part.from() - spill.start);
        streams.add(new LimitedStream(file, part.to() - part.from()));
      }
    }
    return new SequenceInputStream(Collections.enumeration(streams));
  }

  /** Returns a stretch that fits in memory. */
  public String string(long from, long to) throws IOException {
    if (spills.isEmpty()) {
      return new String(array(), (int) from, (int) (to - from), UTF_8);
    }
    try (InputStream text = open(from, to)) {
      return new String(text.readAllBytes(), UTF_8);
    }
  }

  /** Writes a stretch of any length. */
  public void writeTo(OutputStream out, long from, long to) throws IOException {
    if (spills.isEmpty()) {
      out.write(array(), (int) from, (int) (to - from));
    } else {
      try (InputStream text = open(from, to)) {
        text.transferTo(out);
      }
    }
  }

  /** Passes a stretch of any length to a handler. */
  void copyTo(SaxHandler handler, long from, long to) throws IOException {
    if (from < to) {
      char[] piece = new char[(int) Math.min(4096, to - from + 1)];
      try (Reader text =
          new StrictDecoder(open(from, to), UTF_8, (int) Math.min(piece.length, to - from))) {
        for (int length; (length = text.read(piece)) > 0; ) {
          handler.characters(piece, 0, length);
        }
      }
    }
  }

  /** Whether a stretch is some text, with or without the white space around it. */
  boolean reads(String wanted, long from, long to) {
    long start = skipSpace(from, to);
    return is(wanted, start, dropSpace(start, to))
        || (!wanted.equals(wanted.strip()) && is(wanted, from, to));
  }

  private boolean is(String wanted, long from, long to) {
    try {
      return to - from >= wanted.length()
          && to - from <= 3L * wanted.length()
          && string(from, to).equals(wanted);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  int inMemory() {
    return buffer.size();
  }

  void append(char[] text, int start, int length) throws IOException {
    buffer.append(text, start, length);

    int run = buffer.size() - runStart;
    if (run > Math.min(limits.textSize(), LONGEST_HELD)
        || (run > SHORTEST_SPILL && (open != null || buffer.size() > limits.recordSize() / 2))) {
      spill();
    }
  }

  /** Ends the current run, and returns the position after it. */
  long endRun() throws IOException {
    if (open != null) {
      spill().file.close();
      open = null;
    }
    runStart = buffer.size();
    return runStart + spilled;
  }

  void clear() throws IOException {
    for (int i = 0; i < spills.size(); i++) {
      spills.get(i).file.delete();
    }
    spills.clear();
    buffer.clear();
    open = null;
    spilled = 0;
    runStart = 0;
  }

  private Spill spill() throws IOException {
    Spill spill = open;
    if (spill == null) {
      spill = new Spill(new SpillFile(tempFiles), runStart + spilled);
      spills.add(spill);
      open = spill;
    }
    int end = buffer.size();
    int ink = skipSpaceInBuffer(runStart, end);
    if (ink < end) {
      spill.firstInk = Math.min(spill.firstInk, spill.end + ink - runStart);
      spill.afterInk = spill.end + dropSpaceInBuffer(runStart, end) - runStart;
    }
    spill.file.write(array(), runStart, end);
    spill.end += end - runStart;
    spilled += end - runStart;
    buffer.truncate(runStart);
    return spill;
  }

  private List<Part> parts(long from, long to) {
    List<Part> parts = new ArrayList<>();
    long at = from;
    long inFiles = 0;
    for (Spill spill : spills) {
      if (spill.start >= to) {
        break;
      } else if (spill.end > at) {
        if (at < spill.start) {
          parts.add(new Part(at, spill.start, null, (int) (at - inFiles)));
        }
        parts.add(new Part(Math.max(at, spill.start), Math.min(to, spill.end), spill, 0));
        at = Math.min(to, spill.end);
      }
      inFiles += spill.end - spill.start;
    }
    if (at < to) {
      parts.add(new Part(at, to, null, (int) (at - inFiles)));
    }
    return parts;
  }

  private static int endInBuffer(Part part) {
    return part.inBuffer() + (int) (part.to() - part.from());
  }

  private int skipSpaceInBuffer(int from, int to) {
    byte[] bytes = array();
    int at = from;
    while (at < to && XmlChars.isSpace(bytes[at])) {
      at++;
    }
    return at;
  }

  private int dropSpaceInBuffer(int from, int to) {
    byte[] bytes = array();
    int at = to;
    while (at > from && XmlChars.isSpace(bytes[at - 1])) {
      at--;
    }
    return at;
  }
}
