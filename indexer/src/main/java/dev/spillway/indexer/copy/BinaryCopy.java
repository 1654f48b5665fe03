package dev.spillway.indexer.copy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.database.SqlErrors;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;
import org.postgresql.core.Oid;

/** The data of one COPY, in binary form. */
public final class BinaryCopy {
  /** Takes the first so many bytes of an array, which is then used again. */
  @FunctionalInterface
  public interface Target {
    void write(byte[] bytes, int length) throws SQLException;
  }

  /** Writes all the rows of a COPY. */
  @FunctionalInterface
  public interface Content {
    void writeTo(BinaryCopy copy);
  }

  private record Cancelling(CopyIn server) implements AutoCloseable {
    @Override
    public void close() throws SQLException {
      if (server.isActive()) {
        server.cancelCopy();
      }
    }
  }

  private static final byte[] SIGNATURE = "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0".getBytes(ISO_8859_1);
  private static final int CHUNK = 64 << 10;

  /** PostgreSQL counts time from 2000-01-01. */
  private static final long EPOCH_DAY = LocalDate.of(2000, 1, 1).toEpochDay();

  private static final long EPOCH_MICROS = TimeUnit.DAYS.toMicros(EPOCH_DAY);

  private final Target target;
  private final int columns;
  private final WireWriter out = new WireWriter(4096);

  public BinaryCopy(int columns, Target target) {
    this.target = target;
    this.columns = columns;
    out.write(SIGNATURE);
  }

  /** Runs a COPY, and cancels it if its content fails. The table and the columns are SQL. */
  public static void into(Handle handle, String table, List<String> columns, Content content) {
    String sql =
        "copy " + table + " (" + String.join(", ", columns) + ") from stdin (format binary)";
    try (Cancelling unlessEnded = new Cancelling(manager(handle).copyIn(sql))) {
      CopyIn server = unlessEnded.server();
      BinaryCopy copy =
          new BinaryCopy(columns.size(), (bytes, length) -> server.writeToCopy(bytes, 0, length));
      content.writeTo(copy);
      copy.finish();
      server.endCopy();
    } catch (SQLException e) {
      throw SqlErrors.unchecked(e);
    }
  }

  /** The driver's way to COPY, which Jdbi has not. */
  public static CopyManager manager(Handle handle) throws SQLException {
    return handle.getConnection().unwrap(PGConnection.class).getCopyAPI();
  }

  /** Starts a row, after which one value must follow for each column. */
  public BinaryCopy row() {
    if (out.size() >= CHUNK) {
      flush();
    }
    out.bigEndian(columns, 2);
    return this;
  }

  public BinaryCopy bigint(long value) {
    out.int32(8).int32((int) (value >> 32)).int32((int) value);
    return this;
  }

  public BinaryCopy integer(int value) {
    out.int32(4).int32(value);
    return this;
  }

  public void absent() {
    out.int32(-1);
  }

  public BinaryCopy text(byte[] utf8) {
    out.int32(utf8.length).write(utf8);
    return this;
  }

  /** Adds a value of the type jsonb, or null. */
  public BinaryCopy json(@Nullable String json) {
    if (json == null) {
      absent();
    } else {
      byte[] utf8 = json.getBytes(UTF_8);
      out.int32(utf8.length + 1).bigEndian(1, 1).write(utf8);
    }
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
      case TEXT, XML -> out.int32(length).write(in.array(), in.valueStart(), length);
      case JSON, FILE ->
          out.int32(length + 1).bigEndian(1, 1).write(in.array(), in.valueStart(), length);
      case INTEGER, REAL -> bigint(in.valueAsInteger());
      case DECIMAL -> BinaryNumeric.write(in.array(), in.valueStart(), in.position(), out);
      case BOOLEAN -> out.int32(1).bigEndian(in.valueAsInteger(), 1);
      case DATE -> integer((int) (in.valueAsInteger() - EPOCH_DAY));
      case TIMESTAMP, LOCAL_TIMESTAMP -> bigint(in.valueAsInteger() - EPOCH_MICROS);
      case SET -> throw new UnreadableMessage("a set is in the place of a value");
    }
    return false;
  }

  public void finish() {
    out.bigEndian(-1, 2);
    flush();
  }

  private void flush() {
    try {
      target.write(out.array(), out.size());
      out.clear();
    } catch (SQLException e) {
      throw SqlErrors.unchecked(e);
    }
  }

  /**
   * Its size, then dimensions, whether any item is null, the items' type, their count, and lower
   * bound.
   */
  private void array(AttributeType type, WireReader in) {
    in.value();
    int start = out.size();
    out.int32(0).int32(1).int32(0).int32(typeOid(type)).int32(0).int32(1);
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
      case LOCAL_TIMESTAMP -> Oid.TIMESTAMP;
      case JSON, FILE -> Oid.JSONB;
      case XML -> Oid.XML;
    };
  }
}
