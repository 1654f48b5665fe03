package dev.spillway.ingest.convert;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.parse.NestedRecords;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.TempFiles;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds what has become of the records inside one record until that has ended, since its key may
 * come after them and a fault in it rejects them all. Past a few megabytes they wait in a temp
 * file.
 */
final class NestedRows implements Closeable {
  /** Is given the records in the order of their starts. */
  interface Taker {
    void row(int element, Place place, WireWriter body);

    void reject(int element, XmlFault fault);

    boolean wantsMore();
  }

  private static final int HELD = 4 << 20;

  private final TempFiles tempFiles;
  private final WireWriter held = new WireWriter(4096);
  private final WireWriter body = new WireWriter(1024);

  /** For each record, where its entry starts and how long it is. */
  private long[] starts = new long[16];

  private int[] lengths = new int[16];

  private int count;
  private long inFile;
  private @Nullable FileChannel file;

  NestedRows(TempFiles tempFiles) {
    this.tempFiles = tempFiles;
  }

  /**
   * Keeps a record.
   *
   * @param mapped its row; after a fault, at most the start of one; nothing if it is not wanted
   */
  void add(NestedRecords.Ended record, WireWriter mapped, @Nullable XmlFault fault)
      throws IOException {
    if (record.index() >= starts.length) {
      starts = Arrays.copyOf(starts, 2 * record.index());
      lengths = Arrays.copyOf(lengths, 2 * record.index());
    }
    count = Math.max(count, record.index() + 1);
    int start = held.size();
    Place place = fault == null ? record.places().get(0) : fault.place();
    held.number(record.outer() + 1L)
        .number(record.element())
        .number(place.line())
        .number(place.column());
    held.text(fault == null ? null : fault.problem())
        .text(fault == null ? "" : fault.remedy())
        .value(mapped);
    starts[record.index()] = inFile + start;
    lengths[record.index()] = held.size() - start;
    if (held.size() > HELD) {
      spill();
    }
  }

  /** Hands the records on. One that names no parent gets the key of the record around it. */
  void play(Taker taker) throws IOException {
    record Outer(int index, @Nullable String key) {}
    Deque<Outer> open = new ArrayDeque<>(List.of(new Outer(-1, null)));
    for (int index = 0; index < count && taker.wantsMore(); index++) {
      WireReader entry = entry(index);
      for (int outer = entry.smallNumber() - 1; open.element().index() != outer; ) {
        open.pop();
      }
      int element = entry.smallNumber();
      Place place = new Place(entry.number(), entry.number());
      String problem = entry.textOrNull();
      String remedy = entry.text();
      entry.value();
      WireReader row = entry.inside();
      String key = row.hasMore() ? row.text() : null;
      if (problem != null) {
        taker.reject(element, new XmlFault(place, problem, remedy));
      } else if (key != null) {
        String parent = row.textOrNull();
        body.clear();
        body.text(key).text(parent == null ? open.element().key() : parent);
        body.write(row.array(), row.position(), entry.position() - row.position());
        taker.row(element, place, body);
      }
      open.push(new Outer(index, key));
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private void spill() throws IOException {
    file =
        file == null
            ? FileChannel.open(
                tempFiles.create(),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)
            : file;
    for (ByteBuffer bytes = ByteBuffer.wrap(held.array(), 0, held.size()); bytes.hasRemaining(); ) {
      file.write(bytes);
    }
    inFile += held.size();
    held.clear();
  }

  private WireReader entry(int index) throws IOException {
    if (file == null || starts[index] >= inFile) {
      int start = (int) (starts[index] - inFile);
      return new WireReader(held.array(), start, start + lengths[index]);
    }
    ByteBuffer bytes = ByteBuffer.allocate(lengths[index]);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, starts[index] + bytes.position()) < 0) {
        throw new EOFException("a temp file has lost its end");
      }
    }
    return new WireReader(bytes.array());
  }
}
