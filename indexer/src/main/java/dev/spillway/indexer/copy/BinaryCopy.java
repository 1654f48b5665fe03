package dev.spillway.indexer.copy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.database.Sql;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.postgresql.copy.CopyIn;
import org.postgresql.core.Oid;

/** One COPY in binary form. Closing it without {@link #finish} cancels it. */
public final class BinaryCopy implements AutoCloseable {
  private static final byte[] SIGNATURE = "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0".getBytes(ISO_8859_1);
  private static final int CHUNK = 64 << 10;

  /** PostgreSQL counts time from 2000-01-01. */
  private static final long EPOCH_DAY = LocalDate.of(2000, 1, 1).toEpochDay();

  private static final long EPOCH_MICROS = TimeUnit.DAYS.toMicros(EPOCH_DAY);

  private final CopyIn copy;
  private final int columns;
  private final WireWriter out = new WireWriter(2 * CHUNK);

  /** Starts a COPY; the table and the columns are SQL. */
  public BinaryCopy(Sql sql, String table, List<String> columns) throws SQLException {
    this.copy = sql.copyIn(table, columns);
    this.columns = columns.size();
    out.write(SIGNATURE);
  }

  /** Starts a row, after which one value must follow for each column. */
  public BinaryCopy row() throws SQLException {
    if (out.size() >= CHUNK) {
      copy.writeToCopy(out.array(), 0, out.size());
      out.clear();
    }
    out.bigEndian(columns, 2);
    return this;
  }

  public BinaryCopy bigint(long value) {
    out.bigEndian(8, 4).bigEndian(value, 8);
    return this;
  }

  public BinaryCopy integer(int value) {
    out.bigEndian(4, 4).bigEndian(value, 4);
    return this;
  }

  public void absent() {
    out.bigEndian(-1, 4);
  }

  public BinaryCopy text(byte[] utf8) {
    out.bigEndian(utf8.length, 4).write(utf8);
    return this;
  }

  /** Copies the next packed value, which is of an attribute other than a set. */
  public void value(Attribute attribute, WireReader in) {
    if (attribute.many()) {
      array(attribute.type(), in);
    } else {
      scalar(attribute.type(), in);
    }
  }

  /** Copies the next packed value, and says whether it was null. */
  public boolean scalar(AttributeType type, WireReader in) {
    int length = in.value();
    if (length < 0) {
      absent();
      return true;
    }
    switch (type) {
      case TEXT, XML -> out.bigEndian(length, 4).write(in.array(), in.valueStart(), length);
      case JSON, FILE ->
          out.bigEndian(length + 1L, 4).bigEndian(1, 1).write(in.array(), in.valueStart(), length);
      case INTEGER, REAL -> bigint(in.valueAsInteger());
      case DECIMAL -> BinaryNumeric.write(in.array(), in.valueStart(), in.position(), out);
      case BOOLEAN -> out.bigEndian(1, 4).bigEndian(in.valueAsInteger(), 1);
      case DATE -> integer((int) (in.valueAsInteger() - EPOCH_DAY));
      case TIMESTAMP -> bigint(in.valueAsInteger() - EPOCH_MICROS);
      case SET -> throw new UnreadableMessage("a set is in the place of a value");
    }
    return false;
  }

  public void finish() throws SQLException {
    out.bigEndian(-1, 2);
    copy.writeToCopy(out.array(), 0, out.size());
    copy.endCopy();
  }

  @Override
  public void close() throws SQLException {
    if (copy.isActive()) {
      copy.cancelCopy();
    }
  }

  /**
   * Its size, then dimensions, whether any item is null, the items' type, their count, and lower
   * bound.
   */
  private void array(AttributeType type, WireReader in) {
    in.value();
    int start = out.size();
    out.bigEndian(0, 4)
        .bigEndian(1, 4)
        .bigEndian(0, 4)
        .bigEndian(typeOid(type), 4)
        .bigEndian(0, 4)
        .bigEndian(1, 4);
    int count = 0;
    boolean anyNull = false;
    for (WireReader items = in.inside(); items.hasMore(); count++) {
      anyNull |= scalar(type, items);
    }
    ByteBuffer.wrap(out.array())
        .putInt(start, out.size() - start - 4)
        .putInt(start + 8, anyNull ? 1 : 0)
        .putInt(start + 16, count);
  }

  private static int typeOid(AttributeType type) {
    return switch (type) {
      case TEXT, SET -> Oid.TEXT;
      case INTEGER -> Oid.INT8;
      case DECIMAL -> Oid.NUMERIC;
      case REAL -> Oid.FLOAT8;
      case BOOLEAN -> Oid.BOOL;
      case DATE -> Oid.DATE;
      case TIMESTAMP -> Oid.TIMESTAMPTZ;
      case JSON, FILE -> Oid.JSONB;
      case XML -> Oid.XML;
    };
  }
}
