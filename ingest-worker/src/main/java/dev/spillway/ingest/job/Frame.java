package dev.spillway.ingest.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.message.Findings;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Walk;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.split.Outline;
import java.security.MessageDigest;
import java.util.HexFormat;

/**
 * A hash of the elements, attributes and texts that a source has outside its records. Two sources
 * with the same frame have documents and groups with the same values, so an unchanged record need
 * not move from those of the one to those of the other.
 */
final class Frame implements Outline {
  private final MessageDigest digest = BlobRef.digest();
  private final WireWriter event = new WireWriter(256);

  /** So many of the open elements, from the root down, hold records. */
  private int aroundRecords;

  private int depth;
  private boolean atText;

  private Frame() {}

  /** Returns the empty string if no record could use it, or if the source cannot be read. */
  static String of(Reading reading, Mapping mapping, SourceAnalysis.Passes passes) {
    if (mapping.kinds().stream().noneMatch(kind -> kind.isInGroup() && kind.isHashed())) {
      return "";
    }
    Frame frame = new Frame();
    frame.digest.update(mapping.text().getBytes(UTF_8));
    Findings findings =
        new Walk(reading, mapping, passes.begin("Scanning", reading.source().size()), frame)
            .through(
                Split.WHOLE,
                (record, context) -> {
                  frame.aroundRecords = frame.depth;
                  return true;
                });
    return findings.failure() == null ? HexFormat.of().formatHex(frame.digest.digest(), 0, 16) : "";
  }

  @Override
  public void open(StartTag tag) {
    depth++;
    TagCopy copy = TagCopy.of(tag);
    event.number(1).text(copy.uri()).text(copy.localName());
    event.list(
        copy.entries(),
        (entry, out) ->
            out.text(entry.name().uri()).text(entry.name().localName()).text(entry.value()));
    addEvent();
  }

  @Override
  public void close() {
    aroundRecords = Math.min(aroundRecords, --depth);
    event.number(2);
    addEvent();
  }

  @Override
  public void hasText() {
    atText = true;
  }

  /** The white space between records would make the hash depend on their number. */
  @Override
  public boolean wantsText() {
    return atText || depth > aroundRecords;
  }

  @Override
  public void text(char[] text, int start, int length) {
    atText = false;
    for (int i = start; i < start + length; i++) {
      event.number(3L + text[i]);
    }
    addEvent();
  }

  private void addEvent() {
    digest.update(event.array(), 0, event.size());
    event.clear();
  }
}
