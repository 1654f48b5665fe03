package dev.spillway.ingest.map;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.tape.Tape;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.InputStream;

/**
 * What the parts of one thread's mappers share: the tape, the limits, and the places for large
 * text.
 */
public record Workbench(Tape tape, XmlLimits limits, TempFiles tempFiles, BlobStore blobs) {

  /** Stores a stretch of the tape's text as a blob. */
  BlobRef store(long from, long to) throws IOException {
    try (InputStream text = tape.text().open(from, to)) {
      return blobs.put(text);
    }
  }

  /** Fails if a row that is being written has outgrown the limit on a record's size. */
  void checkSize(WireWriter row) throws Refusal {
    if (row.size() > limits.recordSize()) {
      throw Tape.tooLarge(limits);
    }
  }
}
