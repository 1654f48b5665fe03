package dev.spillway.common.row;

import dev.spillway.common.value.Record;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * One row of a {@link PackedRecArray}, still packed.
 *
 * <p>On the wire a row is the numbers {@code number}, {@code offset}, {@code line} and {@code
 * column}, and then its body as one value. The body holds the values key, parent's key, name and
 * ExtendedData, and then one value for each attribute and each further property.
 *
 * <p>For a kind with hashes, that value ends in the record's hash and a node's id. The id is 0
 * unless the row is a <i>confirmation</i>, which says only that the node has the record already.
 * Its body has no key, and nothing after the parent.
 */
public final class Row {
  private static final int ENDING = RecordHash.BYTES + Long.BYTES;

  private final RecordKind kind;
  private final long number;
  private final long offset;
  private final long line;
  private final long column;
  private final byte[] bytes;
  private final int bodyStart;
  private final int bodyEnd;
  private final long confirmedNode;

  Row(RecordKind kind, WireReader in) {
    this.kind = kind;
    this.number = in.number();
    this.offset = in.number();
    this.line = in.number();
    this.column = in.number();
    in.value();
    this.bytes = in.array();
    this.bodyStart = in.valueStart();
    boolean hashed = kind.isHashed();
    this.bodyEnd = in.position() - (hashed ? ENDING : 0);
    if (bodyEnd < bodyStart) {
      throw new UnreadableMessage("a row lacks its hash");
    }
    this.confirmedNode = hashed ? ByteBuffer.wrap(bytes).getLong(bodyEnd + RecordHash.BYTES) : 0;
  }

  /** Ends the body of a row whose kind has hashes. */
  public static void endBody(WireWriter body, RecordHash hash, long confirmedNode) {
    hash.writeTo(body);
    body.int32((int) (confirmedNode >> 32)).int32((int) confirmedNode);
  }

  /** The {@link #keyHash} of a body that has been written. */
  public static int keyHash(RecordKind kind, WireWriter body) {
    return kind.isHashed()
        ? RecordHash.read(body.array(), body.size() - ENDING).key()
        : KeyHash.of(new WireReader(body.array(), 0, body.size()));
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

  /** The {@link KeyHash} of its key, which a confirmation also has. */
  public int keyHash() {
    return kind.isHashed() ? hash().key() : KeyHash.of(body());
  }

  /** That of its record, if its kind has one. */
  public RecordHash hash() {
    return RecordHash.read(bytes, bodyEnd);
  }

  /** The node that has its record already, if it is a confirmation; else 0. */
  public long confirmedNode() {
    return confirmedNode;
  }

  /** Whether another row would do just what this one does. */
  public boolean saysTheSameAs(Row other) {
    return kind.equals(other.kind)
        && Arrays.equals(bytes, bodyStart, bodyEnd, other.bytes, other.bodyStart, other.bodyEnd);
  }
}
