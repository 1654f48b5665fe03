package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.TagCopy;
import org.jspecify.annotations.Nullable;

/** Gives elements their names as an XML attribute, during one walk through a source. */
public interface Labeller {
  /** See {@link Outline#claims}. */
  boolean claims(String localName, long ordinal);

  /** See {@link Outline#label}. */
  default TagCopy.@Nullable Entry label() {
    return null;
  }

  /** Returns the handler for what is outside the records. It is asked once. */
  default SaxHandler betweenRecords(SaxHandler next) {
    return next;
  }

  /** Moves to the record with this ordinal. */
  void reach(long ordinal);

  /** Returns the handler for that record. */
  SaxHandler inRecord(SaxHandler next);

  /** Writes all that is needed to go on from that record. */
  void writeTo(WireWriter out);
}
