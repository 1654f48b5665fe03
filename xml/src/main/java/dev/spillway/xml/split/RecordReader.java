package dev.spillway.xml.split;

import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.OpenElements;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.parse.FragmentParser;
import dev.spillway.xml.parse.Prolog;
import dev.spillway.xml.parse.Surroundings;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Steps from record to record of a source. It finds each record's bytes without parsing them, and
 * checks all that lies between records. A fault from {@link #next} ends the source; a fault from
 * {@link #parse} concerns one record, and the reader goes on.
 */
public final class RecordReader implements Closeable {
  /** Hears of each piece of markup or text that has been passed between records. */
  @FunctionalInterface
  public interface Between {
    void passed() throws IOException;
  }

  private static final SaxHandler DEAF = new SaxHandler() {};

  private final ByteWindow window;
  private final PieceScanner scanner;
  private final FragmentParser parser;
  private final Prologs prologs;
  private final RecordSelector selector;
  private final Outline outline;
  private final long end;
  private final List<Ancestor> ancestors;
  private final List<Ancestor> ancestorsView;
  private final Map<Repair, Long> repairsBetween = new EnumMap<>(Repair.class);
  private @Nullable EncodedInput input;
  private Surroundings surroundings;
  private byte[] nameBytes = new byte[0];
  private ElementName name = new ElementName("", "", "");
  private Name selected = name;
  private int kind;
  private Between between = () -> {};

  private RecordReader(
      InputStream bytes,
      Overflow overflow,
      Checkpoint start,
      long end,
      ReadOptions options,
      RecordSelector selector,
      Outline outline) {
    this.window =
        new ByteWindow(
            bytes,
            start.offset(),
            start.place(),
            start.ordinal(),
            start.prolog().encoding().scanned(),
            overflow);
    this.scanner = new PieceScanner(window, options);
    this.parser = new FragmentParser(options);
    this.prologs = new Prologs(parser, start.prolog(), end != Long.MAX_VALUE);
    this.selector = selector;
    this.outline = outline;
    this.end = end;
    this.ancestors = new ArrayList<>(start.ancestors());
    this.ancestorsView = Collections.unmodifiableList(ancestors);
    this.surroundings = currentSurroundings();
  }

  /**
   * Reads a whole source.
   *
   * @param ranges the same bytes as {@code source}, if they can be read again; large records then
   *     need no temp file
   */
  public static RecordReader open(
      InputStream source,
      @Nullable ByteRanges ranges,
      ReadOptions options,
      RecordSelector selector,
      Outline outline)
      throws IOException {
    EncodedInput input;
    try {
      input = new EncodedInput(source, options.encoding());
    } catch (XmlFault fault) {
      source.close();
      throw fault;
    }
    Encoding encoding = input.encoding();
    Overflow overflow =
        ranges != null && encoding.isScannable()
            ? Overflow.rereading(ranges)
            : Overflow.spooling(options.tempFiles());
    Checkpoint start =
        new Checkpoint(
            input.markLength(),
            0,
            Place.START,
            new Prolog(encoding, Declaration.ABSENT, ""),
            List.of());
    RecordReader reader =
        new RecordReader(
            input.scannable(), overflow, start, Long.MAX_VALUE, options, selector, outline);
    reader.input = input;
    return reader;
  }

  /** Reads from a checkpoint up to the end of a later record, both found by an earlier reader. */
  public static RecordReader resume(
      ByteRanges ranges,
      Checkpoint start,
      long end,
      ReadOptions options,
      RecordSelector selector,
      Outline outline)
      throws IOException {
    return new RecordReader(
        ranges.open(start.offset(), Long.MAX_VALUE),
        Overflow.rereading(ranges),
        start,
        end,
        options,
        selector,
        outline);
  }

  /** Moves to the next record, and returns false if there is none. */
  public boolean next() throws IOException {
    parser.takeRepairs();
    try {
      while (window.end() < end) {
        PieceScanner.Piece piece = scanner.next(ancestors.isEmpty());
        if (piece == PieceScanner.Piece.END) {
          checkEnd();
          return false;
        } else if (take(piece)) {
          return true;
        }
        parser
            .takeRepairs()
            .forEach((repair, count) -> repairsBetween.merge(repair, count, Long::sum));
        between.passed();
      }
      return false;
    } catch (XmlFault fault) {
      throw notXml().orElse(fault.excerpt().isEmpty() ? show(fault) : fault);
    } catch (Refusal refusal) {
      throw show(refusal.at(window.place()));
    }
  }

  /** During the listener's calls, {@link #end} and {@link #copyTo} are about that piece. */
  public void tell(Between listener) {
    between = listener;
  }

  /**
   * Copies the current record's bytes. Returns false, and copies none, if it is so far beyond the
   * limits that they were not kept.
   */
  public boolean copyTo(OutputStream out) throws IOException {
    byte[] array = window.array();
    if (array != null) {
      out.write(array, window.start(), (int) window.length());
    } else if (window.isWhole()) {
      try (InputStream bytes = window.open()) {
        bytes.transferTo(out);
      }
    }
    return window.isWhole();
  }

  /** The kind that the selector gave the current record. */
  public int kind() {
    return kind;
  }

  /** The current record's name as it is written, without its namespace. */
  public ElementName name() {
    return name;
  }

  /** The current record as the selector was shown it. */
  public Name selected() {
    return selected;
  }

  /** The offset at which the current record starts. */
  public long offset() {
    return window.offset();
  }

  /**
   * The number of "&lt;" before the current record. Unlike its offset or its count among records,
   * this is the same whatever encoding the source is read in, and whichever elements are the
   * records.
   */
  public long ordinal() {
    return window.bracketsBefore();
  }

  /** The offset just after the current record. */
  public long end() {
    return window.end();
  }

  /** Where the current record starts; after a failure, where the piece that was being read does. */
  public Place place() {
    return window.place();
  }

  public List<Ancestor> ancestors() {
    return ancestorsView;
  }

  public Encoding encoding() {
    return prologs.current().encoding();
  }

  /** Is the same instance for as long as the prolog and the open elements stay as they are. */
  public Surroundings surroundings() {
    return surroundings;
  }

  /** The start of the current record, as a point to {@link #resume} from. */
  public Checkpoint checkpoint() {
    return new Checkpoint(offset(), ordinal(), place(), prologs.current(), List.copyOf(ancestors));
  }

  /** Opens the current record's own bytes. */
  public InputStream openRecord() throws IOException {
    return window.open();
  }

  /**
   * Passes the current record's events to a handler, which must forget them when it is reset.
   *
   * @return the repairs that the record needed
   * @throws XmlFault if the record is malformed, or the handler throws a {@link Refusal}
   */
  public Map<Repair, Long> parse(SaxHandler handler) throws IOException {
    parser.parseElement(window, surroundings, handler);
    return parser.takeRepairs();
  }

  /** As {@link #parse}, more slowly, with a locator, and with no reset after the first event. */
  public Map<Repair, Long> parseCarefully(SaxHandler handler) throws IOException {
    parser.parseElementCarefully(window, surroundings, handler);
    return parser.takeRepairs();
  }

  /** Where the current record's first elements start, in document order; fewer if it has fewer. */
  private List<Place> placesOfElements(int count) throws IOException {
    if (count == 1) {
      return List.of(place());
    }
    ElementPlaces finder = new ElementPlaces(count);
    try {
      parser.parseElementCarefully(window, surroundings, finder);
    } catch (XmlFault stopped) {
      // The finder stops the parse when it has its answer.
    }
    return finder.places();
  }

  /**
   * Returns a fault at the current record's element of this number from 0, or else at the record.
   */
  public XmlFault faultAtElement(int number, String problem, String remedy) throws IOException {
    List<Place> places = placesOfElements(number + 1);
    return show(
        new XmlFault(number < places.size() ? places.get(number) : place(), problem, remedy));
  }

  /** The repairs made so far outside the records. */
  public Map<Repair, Long> repairsBetweenRecords() {
    return Map.copyOf(repairsBetween);
  }

  /**
   * Says how the source's declaration contradicts its bytes, unless a byte-order mark settles it.
   */
  public Optional<String> doubt() {
    return input == null || input.markLength() > 0 ? Optional.empty() : input.contradiction();
  }

  /** Returns a fault that says what the source is, if its start shows it to be no XML. */
  public Optional<XmlFault> notXml() {
    return input == null ? Optional.empty() : input.notXml();
  }

  @Override
  public void close() throws IOException {
    window.close();
  }

  /** Deals with a piece, and says whether it began a record. */
  private boolean take(PieceScanner.Piece piece) throws IOException {
    if (piece == PieceScanner.Piece.TEXT) {
      outline.hasText();
    }
    if (piece == PieceScanner.Piece.START_TAG || piece == PieceScanner.Piece.EMPTY_TAG) {
      return startElement(piece == PieceScanner.Piece.EMPTY_TAG);
    } else if (piece == PieceScanner.Piece.END_TAG) {
      endElement();
    } else if (ancestors.isEmpty()) {
      takeOutsideRoot(piece);
    } else if (outline.wantsText()) {
      parser.parseText(
          window,
          surroundings,
          new SaxHandler() {
            @Override
            public void characters(char[] text, int start, int length) throws IOException {
              outline.text(text, start, length);
            }
          });
    } else if (piece != PieceScanner.Piece.SPACE) {
      parser.parseText(window, surroundings, DEAF);
    }
    return false;
  }

  private void takeOutsideRoot(PieceScanner.Piece piece) throws IOException {
    switch (piece) {
      case DECLARATION -> prologs.declaration(window);
      case DOCTYPE -> prologs.doctype(window);
      case OTHER, TEXT -> prologs.other(window);
      case BYTE_ORDER_MARK -> prologs.byteOrderMark();
      default -> {}
    }
    if (!surroundings.prolog().equals(prologs.current())) {
      surroundings = currentSurroundings();
      window.use(encoding().scanned());
    }
  }

  private boolean startElement(boolean empty) throws IOException {
    prologs.root();
    ElementName written = scannedName();
    selected = selector.needsTag(written.localName()) ? parsed(written, empty) : written;
    kind =
        outline.claims(written.localName(), ordinal())
            ? RecordSelector.NO_RECORD
            : selector.select(ancestorsView, selected);
    if (kind != RecordSelector.NO_RECORD) {
      if (!empty) {
        scanner.extendToEndOfElement(written);
      }
      return true;
    }
    CapturedTag tag = parseStartTag(written, empty);
    outline.open(tag.tag());
    if (empty) {
      outline.close();
    } else {
      ancestors.add(
          tag.inside(
              ancestors.isEmpty() ? null : ancestors.get(ancestors.size() - 1),
              window.place(),
              selector));
      surroundings = currentSurroundings();
    }
    return false;
  }

  private void endElement() throws IOException {
    String closed = scannedName().qName();
    if (!scanner.endTagIsWhole() || closed.isEmpty()) {
      parser.parseText(window, surroundings, DEAF); // Throws, and says what is wrong with the tag.
    }
    if (ancestors.isEmpty() || !ancestors.get(ancestors.size() - 1).name().qName().equals(closed)) {
      throw OpenElements.mismatch(
          openElements(), closed.replaceAll("\\p{Cc}", "?"), window.place());
    }
    ancestors.remove(ancestors.size() - 1);
    surroundings = currentSurroundings();
    outline.close();
  }

  private void checkEnd() throws XmlFault {
    if (end != Long.MAX_VALUE) {
      throw new XmlFault(
          window.place(),
          "the file ends here, but was longer when it was scanned",
          "It has changed since: load it again.");
    } else if (!ancestors.isEmpty()) {
      throw OpenElements.cutOff(openElements().get(ancestors.size() - 1), window.place());
    }
    prologs.end(window.place());
  }

  private CapturedTag parseStartTag(ElementName written, boolean empty) throws IOException {
    CapturedTag tag = new CapturedTag(outline.label());
    parser.parseStartTag(window, empty ? "" : "</" + written.qName() + ">", surroundings, tag);
    return tag;
  }

  private Name parsed(ElementName written, boolean empty) throws IOException {
    try {
      return parseStartTag(written, empty).tag();
    } catch (XmlFault damaged) {
      // If it is a record, its fault should cost that record and not the source.
      return new ElementName(
          surroundings.namespaces().getOrDefault(written.prefix(), ""),
          written.prefix(),
          written.localName());
    } finally {
      parser.takeRepairs();
    }
  }

  /** The current tag's name, without its namespace. */
  private ElementName scannedName() {
    if (!Arrays.equals(nameBytes, scanner.name())) {
      nameBytes = scanner.name();
      name = ElementName.written(new String(nameBytes, encoding().scanned()));
    }
    return name;
  }

  private List<OpenElements.Open> openElements() {
    return ancestors.stream()
        .map(ancestor -> new OpenElements.Open(ancestor.name().qName(), ancestor.place()))
        .toList();
  }

  private Surroundings currentSurroundings() {
    return new Surroundings(
        prologs.current(),
        ancestors.isEmpty() ? Map.of() : ancestors.get(ancestors.size() - 1).namespaces(),
        ancestors.size());
  }

  private XmlFault show(XmlFault fault) throws IOException {
    return FragmentParser.show(fault, window, encoding());
  }
}
