package dev.spillway.ingest.convert;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.settings.Sizes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/**
 * What the parts of one thread's mappers share: the tape, the limits, the places for large text,
 * and the tally of their findings.
 */
record MapperContext(
    Tape tape,
    XmlLimits limits,
    TempFiles tempFiles,
    BlobStore blobs,
    Map<String, Long> tally,
    Situation situation) {

  /** Stores a stretch of the tape's text as a blob. */
  BlobRef store(long from, long to) throws IOException {
    try (InputStream text = tape.text().open(from, to)) {
      return blobs.put(text);
    }
  }

  /**
   * All the text of an element, untrimmed; {@code role} names it if it is too long to be a string.
   */
  String text(int number, String role) throws IOException, MappingFault {
    Tape.Element element = tape.element(number);
    if (isOversized(number)) {
      throw new MappingFault(
          number,
          role + " has more than " + Sizes.format(limits.textSize()) + " of text",
          "Take it from another path, or raise the setting limits.text_size.");
    }
    return tape.text().string(element.textStart(), element.textEnd());
  }

  /** Whether an element has more text than a row keeps. */
  boolean isOversized(int number) {
    Tape.Element element = tape.element(number);
    return element.textEnd() - element.textStart() > limits.textSize();
  }

  /** An element as a document of its own, for XPath. */
  byte[] markup(int number) throws IOException {
    if (isOversized(number)) {
      throw new IllegalArgumentException(
          "the record has more than "
              + Sizes.format(limits.textSize())
              + " of text (limits.text_size)");
    }
    WireWriter markup = new WireWriter(1024);
    new Markup(tape, markup).element(number);
    return markup.toArray();
  }

  /** Fails if a row that is being written has outgrown the limit on a record's size. */
  void checkSize(WireWriter row) throws Refusal {
    if (row.size() > limits.recordSize()) {
      throw Tape.tooLarge(limits);
    }
  }
}
