package dev.spillway.common.feed;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.Deflated;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * The next version of a feed, and how its stored rows get there.
 *
 * @param base the id of the version that it follows
 * @param memory all that inference remembers of the feed. Only a planner reads it.
 * @param mapping the YAML that this comes to
 * @param tables each comes after its parent
 * @param notes what changes in the tables, in words
 * @param frozen whether the job must fail rather than change a table
 */
public record FeedChange(
    long base,
    Bytes memory,
    String mapping,
    List<RecordKind> kinds,
    List<FeedTable> tables,
    List<String> notes,
    boolean frozen) {
  private static final int TYPE = 35;
  private static final int LARGEST = 64 << 20;
  private static final int NOTES_SHOWN = 30;

  /** Fails if it would change a table, and may not. */
  public void checkNotFrozen(String feed) {
    if (frozen && !notes.isEmpty()) {
      throw Failure.input(
          "the feed "
              + feed
              + " is frozen, and this source would change its tables:"
              + notes.stream().limit(NOTES_SHOWN).map(note -> "\n  " + note).collect(joining())
              + (notes.size() > NOTES_SHOWN
                  ? "\n  and " + (notes.size() - NOTES_SHOWN) + " more"
                  : "")
              + "\nNothing is stored. To let the feed grow, load without --frozen.");
    }
  }

  /** Its names and paths come many times over, so it is compressed. */
  public Bytes toBytes() {
    WireWriter plain =
        MessageFormat.writeType(TYPE, new WireWriter(4096))
            .number(base)
            .value(memory.toArray())
            .text(mapping);
    plain
        .list(kinds, RecordKind::writeTo)
        .list(tables, FeedTable::writeTo)
        .list(notes, (note, to) -> to.text(note))
        .flag(frozen);
    return Deflated.pack(plain);
  }

  public static FeedChange read(Bytes bytes) {
    WireReader in = MessageFormat.expect(TYPE, Deflated.unpack(bytes, LARGEST));
    return new FeedChange(
        in.number(),
        in.bytes(),
        in.text(),
        in.list(RecordKind::read),
        in.list(FeedTable::read),
        in.list(WireReader::text),
        in.flag());
  }
}
