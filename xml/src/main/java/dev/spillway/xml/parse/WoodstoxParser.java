package dev.spillway.xml.parse;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.DeclaredEntities;
import dev.spillway.xml.inspect.Inspector;
import dev.spillway.xml.option.ReadOptions;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;

/**
 * Parses one fragment after another with a single Woodstox reader, so that a DTD is read once. Each
 * passes through an {@link Inspector}, and text of any size streams.
 */
final class WoodstoxParser {
  /** Gives a reader its parts in turn, and the end of the input when there is none. */
  private static final class Feed extends Reader {
    private final Deque<Reader> parts = new ArrayDeque<>();

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      for (; !parts.isEmpty(); parts.remove()) {
        int count = parts.element().read(target, offset, length);
        if (count > 0) {
          return count;
        }
      }
      return -1;
    }

    void add(String text) {
      parts.add(new StringReader(text));
    }

    @Override
    public void close() {}
  }

  /** Passes on text, and refuses the elements that an entity would smuggle past the scan. */
  private static final class TextOnly implements SaxHandler {
    private final SaxHandler handler;
    private boolean inWrapper;

    TextOnly(SaxHandler handler) {
      this.handler = handler;
    }

    @Override
    public void startElement(StartTag tag) throws Refusal {
      if (inWrapper) {
        throw new Refusal(
            "an entity outside any record holds the element <"
                + tag.qName()
                + ">, where records are not looked for",
            "Expand the entities first, as xmllint --noent does.");
      }
      inWrapper = true;
    }

    @Override
    public void characters(char[] text, int start, int length) throws IOException {
      handler.characters(text, start, length);
    }
  }

  /** A parameter entity can spell any declaration. */
  private static final Pattern SHAPING = Pattern.compile("<!ATTLIST|<!ELEMENT|%");

  private final Woodstox woodstox;
  private Feed feed = new Feed();
  private @Nullable EventPump pump;
  private @Nullable Surroundings startedIn;
  private DeclaredEntities entities = DeclaredEntities.NONE;
  private boolean shapesElements;

  WoodstoxParser(ReadOptions options) {
    this.woodstox =
        new Woodstox(options.limits(), options.resolver(), options.externalEntities(), true);
  }

  /**
   * Reads the DTD, and says whether it may bear on an element that refers to no entity, as a
   * default for an attribute does. A fault in it is placed from {@code doctype}.
   */
  boolean mayShapeElements(Prolog prolog, Place doctype) throws IOException {
    if (startedIn == null || !startedIn.prolog().equals(prolog)) {
      pump = start(new Surroundings(prolog, Map.of(), 0), doctype);
    }
    return shapesElements;
  }

  void parseElement(Inspector element, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    handler.setDocumentLocator(element);
    parse("", element, "", surroundings, handler);
  }

  /** Parses a start tag, after which {@code endTag} is supplied. */
  void parseStartTag(Inspector tag, String endTag, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    parse("", tag, endTag, surroundings, handler);
  }

  void parseText(Inspector text, Surroundings surroundings, SaxHandler handler) throws IOException {
    parse(
        "<" + Surroundings.WRAPPER + ">",
        text,
        "</" + Surroundings.WRAPPER + ">",
        surroundings,
        new TextOnly(handler));
  }

  private void parse(
      String before,
      Inspector inspector,
      String after,
      Surroundings surroundings,
      SaxHandler handler)
      throws IOException {
    EventPump running = pump;
    pump = null; // Whatever goes wrong below leaves the reader in an unknown state.
    if (running == null || !surroundings.parsesLike(startedIn)) {
      running = start(surroundings, inspector.place());
    }
    inspector.use(entities);
    feed.add(before);
    feed.parts.add(inspector);
    feed.add(after);
    try {
      do {
        running.pump(handler);
      } while (running.depth() > 0);
    } catch (XMLStreamException e) {
      throw Woodstox.explain(e, inspector.place());
    } catch (Refusal refusal) {
      throw refusal.at(inspector.place());
    }
    if (feed.read() >= 0) {
      throw new XmlFault(inspector.place(), "this stands after the end of its element", "");
    }
    pump = running;
  }

  private EventPump start(Surroundings surroundings, Place place) throws IOException {
    Prolog prolog = surroundings.prolog();
    startedIn = null;
    entities = DeclaredEntities.NONE;
    feed = new Feed();
    feed.add(prolog.declaration().withoutEncoding() + prolog.doctype() + surroundings.wrapper());
    try {
      XMLStreamReader2 reader = woodstox.open(feed);
      woodstox.parts().checkDoctype(prolog.doctype());
      shapesElements = false;
      while (reader.next() != XMLStreamConstants.START_ELEMENT) {
        if (reader.getEventType() == XMLStreamConstants.DTD) {
          entities = woodstox.entitiesAtDtd(reader);
          shapesElements =
              woodstox.parts().anyRead()
                  || SHAPING.matcher(requireNonNullElse(reader.getText(), "")).find();
        }
      }
      startedIn = surroundings;
      return new EventPump(reader);
    } catch (Refusal refusal) {
      throw refusal.at(place);
    } catch (XMLStreamException e) {
      throw Woodstox.explain(
          e, Woodstox.placeInDoctype(e, place, prolog.declaration().withoutEncoding().length()));
    }
  }
}
