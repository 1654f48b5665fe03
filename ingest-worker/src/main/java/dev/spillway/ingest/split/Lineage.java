package dev.spillway.ingest.split;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.Placement;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.dialect.Labeller;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.Outline;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Follows the groups that are open during a walk, and counts the positions in each. If somebody
 * listens, it also gathers what each group holds besides records.
 */
final class Lineage implements Outline {
  private static final TagCopy DOCUMENT = new TagCopy(ElementName.written(""), List.of());

  /** The document or an open element. */
  private static final class Level {
    final TagCopy tag;

    /** The level itself if it is a group, and else the innermost group around it. */
    Level group = this;

    boolean holdsRecords;

    // Those of a group:
    int kind;
    Placement placement = Placement.DOCUMENT;
    String inside = "";
    final Map<String, long[]> countsByPath = new TreeMap<>();
    @Nullable Tape tape;
    long offset;
    long ordinal;
    Place place = Place.START;

    Level(TagCopy tag) {
      this.tag = tag;
    }
  }

  private final Mapping mapping;
  private final ReadOptions options;
  private final List<RecordMapping> groups;
  private final @Nullable Labeller labeller;
  private final SaxHandler between;
  private final List<Level> open = new ArrayList<>();
  private EndedGroup.@Nullable Listener listener;
  private @Nullable RecordReader reader;
  private Placement placement = Placement.DOCUMENT;

  /** That of the first record or group, if a snapshot has counted it already; else 0. */
  private long firstPosition;

  private boolean rootSeen;
  private boolean textFollows;

  private Lineage(Mapping mapping, ReadOptions options, @Nullable Labeller labeller) {
    this.mapping = mapping;
    this.options = options;
    this.groups = mapping.groups();
    this.labeller = labeller;
    this.between = labeller == null ? new Elements() : labeller.betweenRecords(new Elements());
    open.add(new Level(DOCUMENT));
    open.get(0).inside = Placement.DOCUMENT.inside(0);
  }

  /** Starts at the top of a source. */
  static Lineage atTop(Reading reading, Mapping mapping, EndedGroup.@Nullable Listener listener)
      throws IOException {
    Dialect dialect = mapping.dialect();
    Lineage lineage =
        new Lineage(
            mapping,
            reading.options(),
            dialect == null
                ? null
                : dialect.labeller(
                    selector ->
                        reading.open(
                            mapping, selector, new Outline() {}, bytes -> {}, new HashMap<>())));
    if (listener != null && mapping.hasGroups()) {
      lineage.listener = listener;
      lineage.startTape(lineage.open.get(0), false);
    }
    return lineage;
  }

  /**
   * Goes on from a {@link #snapshot}, whose mapping may have had fewer groups.
   *
   * @param listener hears only of the groups that start from here on
   */
  static Lineage resumed(
      Reading reading,
      Mapping mapping,
      List<Ancestor> ancestors,
      Bytes snapshot,
      EndedGroup.@Nullable Listener listener) {
    WireReader in = new WireReader(snapshot.toArray());
    Dialect dialect = mapping.dialect();
    if (!in.hasMore()) {
      return new Lineage(mapping, reading.options(), null);
    }
    Bytes labels = in.bytes();
    Lineage lineage =
        new Lineage(
            mapping,
            reading.options(),
            dialect == null || labels.length() == 0
                ? null
                : dialect.labeller(new WireReader(labels.toArray())));
    for (int depth = 0; depth <= ancestors.size(); depth++) {
      lineage.firstPosition = in.number();
      Level level = depth == 0 ? lineage.open.get(0) : lineage.push(ancestors.get(depth - 1).tag());
      in.list(from -> Map.entry(from.text(), from.number()))
          .forEach(count -> level.countsByPath.put(count.getKey(), new long[] {count.getValue()}));
    }
    lineage.firstPosition = in.number();
    lineage.listener = listener;
    return lineage;
  }

  /** Whether a mapping needs one at all. */
  static boolean isNeeded(Mapping mapping) {
    return mapping.hasGroups() || mapping.dialect() != null;
  }

  /** Its state at the current record. */
  Bytes snapshot() {
    if (!isNeeded(mapping)) {
      return Bytes.EMPTY;
    }
    WireWriter labels = new WireWriter(16);
    if (labeller != null) {
      labeller.writeTo(labels);
    }
    WireWriter out = new WireWriter(64).value(labels);
    for (Level level : open) {
      out.number(level.placement.position())
          .list(
              level.countsByPath.entrySet(),
              (count, to) -> to.text(count.getKey()).number(count.getValue()[0]));
    }
    return Bytes.of(out.number(placement.position()).toArray());
  }

  void follow(RecordReader walking) {
    reader = walking;
  }

  /** Takes the reader's current record. */
  void reach(RecordReader record) {
    rootSeen = true;
    if (labeller != null) {
      labeller.reach(record.ordinal());
    }
    if (mapping.hasGroups()) {
      placement = next(record.kind());
    }
  }

  /** That of the current record. */
  Placement placement() {
    return placement;
  }

  /** Puts what names the current record's elements in front of a handler. */
  SaxHandler labelling(SaxHandler handler) {
    return labeller == null ? handler : labeller.inRecord(handler);
  }

  /**
   * Ends the groups that are still open, with what they have so far. That is only the document,
   * unless the walk has been cut short.
   */
  void finish() throws IOException {
    while (open.size() > 1) {
      pop();
    }
    if (rootSeen) {
      pop();
    }
  }

  @Override
  public boolean claims(String localName, long ordinal) {
    return labeller != null && labeller.claims(localName, ordinal);
  }

  @Override
  public TagCopy.@Nullable Entry label() {
    return labeller == null ? null : labeller.label();
  }

  @Override
  public void open(StartTag tag) throws IOException {
    rootSeen = true;
    textFollows = false;
    between.startElement(tag);
  }

  @Override
  public void close() throws IOException {
    textFollows = false;
    between.endElement(innermost().tag);
  }

  /** Deletes the temp files of the groups that have not ended. */
  void discard() throws IOException {
    for (Level level : open) {
      if (level.tape != null) {
        level.tape.close();
      }
    }
  }

  @Override
  public void hasText() {
    textFollows = true;
  }

  /** The white space between a million records would fill the tape. */
  @Override
  public boolean wantsText() {
    return (labeller != null || innermost().group.tape != null)
        && (textFollows || !innermost().holdsRecords);
  }

  @Override
  public void text(char[] text, int start, int length) throws IOException {
    between.characters(text, start, length);
  }

  private Level innermost() {
    return open.get(open.size() - 1);
  }

  /** Counts a record or a group in the innermost group. */
  private Placement next(int kind) {
    Level around = innermost();
    around.holdsRecords = true;
    textFollows = false;
    if (around.group.tape != null) {
      around.group.tape.noteRecord();
    }
    long[] count =
        around.group.countsByPath.computeIfAbsent(
            mapping.records().get(kind).path().text(), path -> new long[1]);
    count[0] = firstPosition > 0 ? firstPosition : count[0] + 1;
    firstPosition = 0;
    return new Placement(around.group.inside, count[0]);
  }

  private Level push(TagCopy tag) {
    Level level = new Level(tag);
    int depth = open.size() - 1;
    level.kind = mapping.groupAt(at -> at == depth ? tag : open.get(at + 1).tag, depth);
    if (level.kind == RecordSelector.NO_RECORD) {
      level.group = innermost().group;
    } else {
      level.placement = next(level.kind);
      level.inside = level.placement.inside(groups.indexOf(mapping.records().get(level.kind)));
    }
    open.add(level);
    return level;
  }

  private void startTape(Level group, boolean preservesSpace) throws IOException {
    Tape tape = new Tape(options.limits(), options.tempFiles());
    group.tape = tape;
    tape.begin(preservesSpace);
    tape.startElement(group.tag);
  }

  private void pop() throws IOException {
    Level level = open.remove(open.size() - 1);
    Tape tape = level.group.tape;
    if (tape == null) {
      return;
    }
    tape.endElement(level.tag);
    if (level.group.equals(level)) {
      RecordReader at = requireNonNull(reader);
      try (tape) {
        List<Ancestor> ancestors =
            at.ancestors()
                .subList(0, Math.min(at.ancestors().size(), Math.max(0, open.size() - 1)));
        requireNonNull(listener)
            .ended(
                new EndedGroup(
                    level.kind,
                    tape,
                    level.placement,
                    ancestors,
                    level.offset,
                    level.ordinal,
                    level.place,
                    at.end() - level.offset,
                    at.ordinal() - level.ordinal));
      }
    }
  }

  /** Takes the elements between the records, once they have their labels. */
  private final class Elements implements SaxHandler {
    @Override
    public void startElement(StartTag tag) throws IOException {
      Tape around = innermost().group.tape;
      Level level = push(TagCopy.of(tag));
      if (!level.group.equals(level)) {
        if (around != null) {
          around.startElement(tag);
        }
      } else if (listener != null) {
        RecordReader at = requireNonNull(reader);
        level.offset = at.offset();
        level.ordinal = at.ordinal();
        level.place = at.place();
        startTape(level, around != null && around.preservesSpaceHere());
      }
    }

    @Override
    public void characters(char[] text, int start, int length) throws IOException {
      Tape tape = innermost().group.tape;
      if (tape != null) {
        tape.characters(text, start, length);
      }
    }

    @Override
    public void endElement(Name name) throws IOException {
      pop();
    }
  }
}
