package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * Where inference has found the values of an attribute.
 *
 * @param path from the record, or from the row of its set
 * @param records the paths of the records that have had it
 */
public record Origin(String path, List<String> records) {
  public void writeTo(WireWriter out) {
    out.text(path).list(records, (record, to) -> to.text(record));
  }

  public static Origin read(WireReader in) {
    return new Origin(in.text(), in.list(WireReader::text));
  }
}
