package dev.spillway.common.row;

import dev.spillway.common.value.RecArray;
import dev.spillway.common.wire.WireReader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A RecArray of one kind of record, as bytes, so that it reaches COPY without being taken apart.
 */
public final class PackedRecArray {

  private final RecordKind kind;
  private final byte[] bytes;
  private final int from;
  private final int to;

  /** Wraps rows that {@link Row#write} wrote, without copying them. */
  public PackedRecArray(RecordKind kind, byte[] bytes, int from, int to) {
    this.kind = kind;
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  public RecordKind kind() {
    return kind;
  }

  /** The same rows, with another instance of an equal kind. */
  public PackedRecArray withKind(RecordKind equal) {
    return new PackedRecArray(equal, bytes, from, to);
  }

  public int packedSize() {
    return to - from;
  }

  /** The rows whose numbers, which start at 1 and rise, are above this one. */
  public List<Row> rowsAbove(long number) {
    List<Row> rows = new ArrayList<>();
    for (WireReader in = new WireReader(bytes, from, to); in.hasMore(); ) {
      Row row = new Row(kind, in);
      if (row.number() > number) {
        rows.add(row);
      }
    }
    return rows;
  }

  /** The rows with the numbers above one and up to another. */
  public PackedRecArray between(long above, long last) {
    int start = from;
    int end = from;
    for (WireReader in = new WireReader(bytes, from, to); in.hasMore(); ) {
      long number = new Row(kind, in).number();
      start = number <= above ? in.position() : start;
      end = number <= last ? in.position() : end;
    }
    return new PackedRecArray(kind, bytes, start, end);
  }

  /** Returns the rows as values; see {@link RowRecords}. */
  public RecArray unpack() {
    RecArray array = RowRecords.emptyArray(kind);
    rowsAbove(0).forEach(row -> RowRecords.add(array, kind, row.line(), row.body()));
    return array;
  }

  public void copyTo(ByteBuffer out) {
    out.put(bytes, from, to - from);
  }
}
