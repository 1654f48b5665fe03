package dev.spillway.common.row;

import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The records that some nodes were last given, by their hashes. A worker that finds a record here
 * does not parse it, and sends only a confirmation. Once filled, several threads may share it.
 */
public final class KnownRecords {
  public static final KnownRecords NONE = new KnownRecords(Map.of(), 0);

  /** What an entry takes, with the room between the entries. */
  public static final int BYTES_AN_ENTRY = 43;

  /** The node of a record. */
  public record Known(RecordHash hash, long node) {}

  private static final int WORDS = 4;

  private final Map<RecordKind, RecordHash> salts;
  private final int slots;

  /** For each slot, the two halves of a salted hash, the key's hash, and the node or 0. */
  private final long[] table;

  private int room;

  /**
   * Makes an empty one.
   *
   * @param salts what the stored hashes of each kind have been {@link RecordHash#salted} with
   * @param room for so many entries
   */
  public KnownRecords(Map<RecordKind, RecordHash> salts, int room) {
    this.salts = salts;
    this.room = room;
    this.slots = room + room / 3 + 1;
    this.table = new long[WORDS * slots];
  }

  /** Adds a stored hash, unless it is full. */
  public void add(RecordHash salted, long node) {
    if (room > 0) {
      room--;
      int at = place(salted);
      table[at] = salted.high();
      table[at + 1] = salted.low();
      table[at + 2] = salted.key();
      table[at + 3] = node;
    }
  }

  /** Returns what finds the records of a kind by their hashes, whose keys need not be known. */
  public Function<RecordHash, @Nullable Known> finder(RecordKind kind) {
    RecordHash salt = salts.get(kind);
    return hash -> {
      int at = salt == null ? -1 : place(hash.salted(salt));
      return at < 0 || table[at + 3] == 0
          ? null
          : new Known(new RecordHash(hash.high(), hash.low(), (int) table[at + 2]), table[at + 3]);
    };
  }

  /** Where a hash is, or else a free slot. */
  private int place(RecordHash salted) {
    int at = WORDS * (int) ((salted.high() >>> 1) % slots);
    while (table[at + 3] != 0 && (table[at] != salted.high() || table[at + 1] != salted.low())) {
      at = (at + WORDS) % table.length;
    }
    return at;
  }
}
