package dev.spillway.xml.split;

import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures the upper levels of a source at the speed of a scan, to show where its records are. It
 * looks inside an element only until its name has come twice in one parent. It overlooks damage,
 * and stops where the source cannot be read: a proper reading reports both.
 */
public final class Survey {
  private static final int MOST_PATHS = 20_000;
  private static final int DEEPEST = 64;

  /** The elements at one path. */
  public static final class Elements {
    private final String name;
    private final Map<String, Elements> children = new LinkedHashMap<>();
    private long count;
    private long bytes;
    private boolean repeats;
    private boolean hasText;
    private long lastParent = -1;
    private String lastPrefix = "";
    private long bytesOfFirst;

    private Elements(String name) {
      this.name = name;
    }

    /** The local name. */
    public String name() {
      return name;
    }

    /** What was seen inside, before these elements were known to repeat. */
    public List<Elements> children() {
      return List.copyOf(children.values());
    }

    public long count() {
      return count;
    }

    public long bytes() {
      return bytes;
    }

    public long bytesOfFirst() {
      return bytesOfFirst;
    }

    /** Whether one parent has several. */
    public boolean repeats() {
      return repeats;
    }

    public boolean hasText() {
      return hasText;
    }
  }

  private record Open(Elements elements, long offset) {}

  private final Elements top = new Elements("");
  private final Deque<Open> open = new ArrayDeque<>(List.of(new Open(top, -2)));
  private final ByteWindow window;
  private final PieceScanner scanner;
  private final Charset charset;
  private int paths;

  private Survey(EncodedInput input, ReadOptions options) {
    this.charset = input.encoding().scanned();
    this.window =
        new ByteWindow(
            input.scannable(),
            0,
            Place.START,
            0,
            charset,
            Overflow.rereading((from, to) -> InputStream.nullInputStream()));
    this.scanner = new PieceScanner(window, options);
  }

  /** Reads a source, and returns a nameless entry whose children are its roots. */
  public static Elements of(InputStream source, ReadOptions options) throws XmlFault {
    Survey survey = new Survey(new EncodedInput(source, options.encoding()), options);
    try {
      survey.scan();
    } catch (IOException unreadable) {
      // What was measured up to here still shows the records.
    }
    while (survey.open.size() > 1) {
      survey.close();
    }
    return survey.top;
  }

  private void scan() throws IOException {
    for (PieceScanner.Piece piece;
        (piece = scanner.next(open.size() == 1)) != PieceScanner.Piece.END; ) {
      switch (piece) {
        case START_TAG, EMPTY_TAG -> start(piece == PieceScanner.Piece.EMPTY_TAG);
        case END_TAG -> end(name().localName());
        case TEXT -> open.element().elements().hasText = true;
        default -> {}
      }
    }
  }

  private void start(boolean empty) throws IOException {
    ElementName name = name();
    Open parent = open.element();
    Elements elements = parent.elements().children.get(name.localName());
    if (elements == null) {
      elements = new Elements(name.localName());
      if (paths++ < MOST_PATHS) {
        parent.elements().children.put(name.localName(), elements);
      }
    }
    elements.count++;
    elements.repeats |=
        elements.lastParent == parent.offset() && elements.lastPrefix.equals(name.prefix());
    elements.lastPrefix = name.prefix();
    elements.lastParent = parent.offset();
    open.push(new Open(elements, window.offset()));
    if (empty) {
      close();
    } else if (elements.repeats || open.size() > DEEPEST) {
      scanner.extendToEndOfElement(name);
      close();
    }
  }

  /** Closes the innermost element of this name, with any that were left open inside it. */
  private void end(String localName) {
    if (!localName.isEmpty()
        && open.stream().anyMatch(element -> element.elements().name.equals(localName))) {
      while (!open.element().elements().name.equals(localName)) {
        close();
      }
      close();
    }
  }

  private void close() {
    Open closed = open.pop();
    Elements elements = closed.elements();
    elements.bytes += window.end() - closed.offset();
    elements.bytesOfFirst = elements.count == 1 ? elements.bytes : elements.bytesOfFirst;
  }

  private ElementName name() {
    return ElementName.written(new String(scanner.name(), charset));
  }
}
