package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.decode.Utf8;
import dev.spillway.xml.decode.Words;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.charset.Charset;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;

/**
 * Parses one element after another with a single Aalto reader, which is fed each element's bytes as
 * if they were the next part of one document. It only says whether it succeeded: on anything
 * malformed, rare or near a limit, {@link WoodstoxParser} has the last word.
 */
final class AaltoParser {
  /** Aalto holds whole texts, so larger elements are streamed by Woodstox. */
  private static final int LARGEST = 2 << 20;

  /** Aalto never forgets a name, so a reader is replaced after this many bytes. */
  private static final long LIFETIME = 32 << 20;

  private static final class Feed extends BulkInputStream {
    private byte[] bytes = new byte[0];
    private int position;
    private int end;
    private long total;

    void set(byte[] next, int from, int to) {
      bytes = next;
      position = from;
      end = to;
      total += to - from;
    }

    @Override
    public int read(byte[] target, int offset, int length) {
      int count = Math.min(length, end - position);
      System.arraycopy(bytes, position, target, offset, count);
      position += count;
      return count == 0 ? -1 : count;
    }
  }

  /** A reader that stands between two elements, with all that it has been fed behind it. */
  private record Reader(
      Surroundings surroundings, Feed feed, XMLStreamReader2 events, EventPump pump) {}

  private final XMLInputFactory factory = new InputFactoryImpl();
  private final XmlLimits limits;
  private @Nullable Reader idle;

  AaltoParser(XmlLimits limits) {
    this.limits = limits;
    factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
    factory.setProperty(XMLInputFactory.IS_COALESCING, false);
  }

  /**
   * Passes on an element's events. After false, some may have been passed on.
   *
   * @param tagOnly whether the fragment is a start tag alone
   */
  boolean parse(Fragment fragment, boolean tagOnly, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    byte[] bytes = fragment.array();
    if (bytes == null
        || fragment.length() > Math.min(LARGEST, limits.attributeSize())
        || fragment.length() == 0
        || bytes[fragment.start()] != '<') {
      return false;
    }
    int end = fragment.start() + (int) fragment.length();
    // Giving up half-way costs a new reader, which is too dear where many records use entities.
    if (!surroundings.prolog().doctype().isEmpty()
        && !AaltoGaps.knowsAllReferences(bytes, fragment.start(), end)) {
      return false;
    }
    Reader reader = idle;
    idle = null; // Whatever goes wrong below leaves the reader in an unknown state.
    try {
      if (reader == null
          || reader.feed().total > LIFETIME
          || !surroundings.parsesLike(reader.surroundings())) {
        reader = start(surroundings);
      }
      if (feedAsUtf8(reader, bytes, fragment.start(), end)
          && pumpElement(reader, tagOnly, limits.depth() - surroundings.depth(), handler)) {
        idle = reader;
      }
    } catch (XMLStreamException e) {
      return false;
    }
    return idle != null;
  }

  private boolean pumpElement(Reader reader, boolean tagOnly, int deepest, SaxHandler handler)
      throws XMLStreamException, IOException {
    Feed feed = reader.feed();
    EventPump pump = reader.pump();
    byte[] bytes = feed.bytes;
    int from = feed.position;
    int to = feed.end;
    boolean declares = false;
    boolean instructs = false;
    do {
      int event = pump.pump(handler);
      instructs |= event == XMLStreamConstants.PROCESSING_INSTRUCTION;
      if (event == XMLStreamConstants.START_ELEMENT) {
        declares |= reader.events().getNamespaceCount() > 0;
        if (pump.depth() > deepest || !AaltoGaps.isSureOfTag(reader.events(), limits)) {
          return false;
        } else if (tagOnly && bytes[to - 2] != '/') {
          if (!hasReadAll(reader)) {
            return false;
          }
          byte[] endTag = ("</" + pump.qName() + ">").getBytes(UTF_8);
          feed.set(endTag, 0, endTag.length);
        }

      } else if (pump.depth() <= 0 && event != XMLStreamConstants.END_ELEMENT) {
        return false;
      }
    } while (pump.depth() > 0);
    return hasReadAll(reader)
        && AaltoGaps.isSureOfEndTags(bytes, from, to)
        && pump.depth() == 0
        && (!declares || AaltoGaps.isSureOfDeclarations(bytes, from, to))
        && (!instructs || AaltoGaps.isSureOfInstructions(bytes, from, to, limits));
  }

  /** What is left over would be taken for the start of the next element. */
  private static boolean hasReadAll(Reader reader) throws XMLStreamException {
    return reader.events().getLocationInfo().getEndingByteOffset() == reader.feed().total;
  }

  /** Aalto lets overlong UTF-8 pass, so the bytes are checked first. */
  private static boolean feedAsUtf8(Reader reader, byte[] bytes, int from, int to) {
    Charset charset = reader.surroundings().prolog().encoding().scanned();
    if (charset.equals(UTF_8) || Words.skipAscii(bytes, from, to) == to) {
      reader.feed().set(bytes, from, to);
      return Utf8.isValid(bytes, from, to);
    }
    // No charset of single bytes has U+FFFD itself, so it marks a byte that the charset lacks.
    String text = new String(bytes, from, to - from, charset);
    byte[] utf8 = text.getBytes(UTF_8);
    reader.feed().set(utf8, 0, utf8.length);
    return text.indexOf('\uFFFD') < 0;
  }

  private Reader start(Surroundings surroundings) throws XMLStreamException {
    byte[] head = surroundings.wrapper().getBytes(UTF_8);
    Feed feed = new Feed();
    feed.set(head, 0, head.length);
    XMLStreamReader2 events = (XMLStreamReader2) factory.createXMLStreamReader(feed);
    events.nextTag();
    return new Reader(surroundings, feed, events, new EventPump(events));
  }
}
