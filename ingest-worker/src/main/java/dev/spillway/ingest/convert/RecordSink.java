package dev.spillway.ingest.convert;

import dev.spillway.common.message.Reject;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.fault.Place;

/** Takes what becomes of each record of a split, in document order. */
public interface RecordSink {
  /**
   * Takes a row.
   *
   * @param kind the record's entry in the mapping
   * @param body the body of a {@link Row}, valid only during the call
   */
  void row(int kind, long number, long offset, Place place, WireWriter body);

  void reject(Reject reject);

  /** Whether the worker should go on to the next record. */
  boolean wantsMore();
}
