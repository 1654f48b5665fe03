package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.decode.Declaration;
import dev.spillway.xml.decode.Utf8;
import dev.spillway.xml.decode.Words;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.inspect.XmlChars;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;
import org.jspecify.annotations.Nullable;

/**
 * Parses one element after another with a single Aalto reader, which is fed each element's bytes as
 * if they were the next part of one document. It only says whether it succeeded: the careful parser
 * has the last word on everything else.
 */
final class FastParser {
  /** Aalto holds whole texts, so larger elements are streamed by the careful parser. */
  private static final int LARGEST = 2 << 20;

  /** Aalto never forgets a name, so a reader is replaced after this many bytes. */
  private static final long LIFETIME = 32 << 20;

  private static final byte[] XMLNS = "xmlns".getBytes(UTF_8);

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

  private final XMLInputFactory factory = new InputFactoryImpl();
  private final XmlLimits limits;
  private Feed feed = new Feed();
  private @Nullable EventPump pump;
  private @Nullable Surroundings startedIn;
  private Charset charset = UTF_8;

  FastParser(XmlLimits limits) {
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
    if (bytes == null || fragment.length() > Math.min(LARGEST, limits.attributeSize())) {
      return false;
    }
    EventPump running = pump;
    pump = null; // Whatever goes wrong below leaves the reader in an unknown state.
    try {
      if (running == null || feed.total > LIFETIME || !surroundings.parsesLike(startedIn)) {
        running = start(surroundings);
      }
      if (feedAsUtf8(bytes, fragment.start(), fragment.start() + (int) fragment.length())
          && pumpElement(running, tagOnly, surroundings.depth(), handler)) {
        pump = running;
      }
    } catch (XMLStreamException e) {
      return false;
    }
    return pump != null;
  }

  private boolean pumpElement(
      EventPump running, boolean tagOnly, int outerDepth, SaxHandler handler)
      throws XMLStreamException, IOException {
    byte[] bytes = feed.bytes;
    int from = feed.position;
    int to = feed.end;
    boolean declares = false;
    do {
      int event = running.pump(handler);
      if (event == XMLStreamConstants.PROCESSING_INSTRUCTION && !running.hasPlainTarget()) {
        return false;
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        declares |= running.declaresNamespaces();
        if (outerDepth + running.depth() > limits.depth()
            || !isOrdinary(running)
            || (declares && running.declaresOddly())) {
          return false;
        } else if (tagOnly && feed.bytes[feed.end - 2] != '/') {
          byte[] endTag = ("</" + running.qName() + ">").getBytes(UTF_8);
          feed.set(endTag, 0, endTag.length);
        }
      }
    } while (running.depth() > 0);
    return !declares || !mayDeclareBadPrefix(bytes, from, to);
  }

  /** Aalto takes "xmlns:" and "xmlns:1" for declarations, and its events do not show it. */
  private static boolean mayDeclareBadPrefix(byte[] bytes, int from, int to) {
    for (int colon = from; (colon = Words.indexOf(bytes, colon + 1, to, ':')) < to - 1; ) {
      if (!XmlChars.isNameStart(bytes[colon + 1])
          && colon - XMLNS.length >= from
          && Arrays.equals(bytes, colon - XMLNS.length, colon, XMLNS, 0, XMLNS.length)) {
        return true;
      }
    }
    return false;
  }

  private boolean isOrdinary(StartTag tag) {
    int count = tag.attributeCount();
    for (int i = 0; i < count; i++) {
      if (!isOrdinary(tag.attributePrefix(i), tag.attributeLocalName(i))) {
        return false;
      }
    }
    return count < limits.attributes() && isOrdinary(tag.prefix(), tag.localName());
  }

  private boolean isOrdinary(String prefix, String localName) {
    // Aalto lets anything follow a colon.
    return prefix.length() + localName.length() < limits.nameLength()
        && (prefix.isEmpty()
            ? localName.charAt(0) != ':'
            : !localName.isEmpty() && XmlChars.isNameStart(localName.charAt(0)));
  }

  private boolean feedAsUtf8(byte[] bytes, int from, int to) {
    if (charset.equals(UTF_8) || Words.skipAscii(bytes, from, to) == to) {
      feed.set(bytes, from, to);
      return Utf8.isValid(bytes, from, to);
    }
    // No charset of single bytes has U+FFFD itself, so it marks a byte that the charset lacks.
    String text = new String(bytes, from, to - from, charset);
    byte[] utf8 = text.getBytes(UTF_8);
    feed.set(utf8, 0, utf8.length);
    return text.indexOf('\uFFFD') < 0;
  }

  private EventPump start(Surroundings surroundings) throws XMLStreamException {
    byte[] head = (Declaration.ABSENT.withoutEncoding() + surroundings.wrapper()).getBytes(UTF_8);
    feed = new Feed();
    feed.set(head, 0, head.length);
    XMLStreamReader reader = factory.createXMLStreamReader(feed);
    reader.nextTag();
    startedIn = surroundings;
    charset = surroundings.prolog().encoding().scanned();
    return new EventPump(reader);
  }
}
