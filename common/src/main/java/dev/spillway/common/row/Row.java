package dev.spillway.common.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.value.Record;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.security.MessageDigest;
import java.util.Arrays;

/**
 * One row of a {@link PackedRecArray}, still packed.
 *
 * <p>On the wire a row is the numbers {@code number}, {@code offset}, {@code line} and {@code
 * column}, and then its body as one value. The body holds the values key, parent's key, name and
 * ExtendedData, and then one value for each attribute and each further property.
 */
public final class Row {
  private final RecordKind kind;
  private final long number;
  private final long offset;
  private final long line;
  private final long column;
  private final byte[] bytes;
  private final int bodyStart;
  private final int bodyEnd;

  Row(RecordKind kind, WireReader in) {
    this.kind = kind;
    this.number = in.number();
    this.offset = in.number();
    this.line = in.number();
    this.column = in.number();
    in.value();
    this.bytes = in.array();
    this.bodyStart = in.valueStart();
    this.bodyEnd = in.position();
  }

  /** Appends a row to the bytes of a packed RecArray. */
  public static void write(
      WireWriter out, long number, long offset, long line, long column, WireWriter body) {
    out.number(number).number(offset).number(line).number(column).value(body);
  }

  public RecordKind kind() {
    return kind;
  }

  /** The record's place among those of its split, from 1. */
  public long number() {
    return number;
  }

  /** Where the record starts in its source, in bytes. */
  public long offset() {
    return offset;
  }

  public long line() {
    return line;
  }

  public long column() {
    return column;
  }

  /** Returns a reader at the start of the body. */
  public WireReader body() {
    return new WireReader(bytes, bodyStart, bodyEnd);
  }

  /** The record's key or, for a kind that has none, its place in the source. */
  public String key() {
    return body().text();
  }

  /** Where it stands, if its kind has a {@link Nesting}. */
  public Placement placement() {
    WireReader body = body();
    body.value();
    return Placement.parse(body.text());
  }

  /** The row as values; see {@link RowRecords}. */
  public Record unpack() {
    return RowRecords.add(RowRecords.emptyArray(kind), kind, line, body());
  }

  /** Adds its body to a digest, but for its position in its group. */
  public void addTo(MessageDigest digest) {
    int from = bodyStart;
    if (kind.nesting() != null) {
      WireReader body = body();
      body.value();
      digest.update(bytes, from, body.position() - from);
      String above = Placement.parse(body.text()).above();
      digest.update((above + '\0').getBytes(UTF_8));
      from = body.position();
    }
    digest.update(bytes, from, bodyEnd - from);
  }

  /** Whether another row would do just what this one does. */
  public boolean saysTheSameAs(Row other) {
    return kind.equals(other.kind)
        && Arrays.equals(bytes, bodyStart, bodyEnd, other.bytes, other.bodyStart, other.bodyEnd);
  }
}
