package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireReader;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.util.List;

/** The rules of one such format. */
public interface Dialect {
  /** Opens the source anew, for a look ahead. */
  @FunctionalInterface
  interface Opener {
    RecordReader open(RecordSelector selector) throws IOException;
  }

  /** What a mapping's {@code names} calls it. */
  String label();

  /** The local name of its root element. */
  String root();

  /** The XML attribute that it adds to the elements which it names. */
  String attribute();

  /** The local names from the root down to its rows; none if it has no rows. */
  default List<String> rows() {
    return List.of();
  }

  /**
   * Whether something only says how the document looks, and so needs no column.
   *
   * @param name a local name, with "@" before that of an XML attribute
   */
  default boolean isLayout(String parent, String name) {
    return false;
  }

  /** Starts at the top of a source. */
  Labeller labeller(Opener source) throws IOException;

  /** Goes on from what {@link Labeller#writeTo} wrote. */
  Labeller labeller(WireReader state);
}
