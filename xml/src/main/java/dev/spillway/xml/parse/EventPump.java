package dev.spillway.xml.parse;

import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.PROCESSING_INSTRUCTION;
import static javax.xml.stream.XMLStreamConstants.SPACE;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Turns a stream reader's events into callbacks. It is itself the tag that they are given. */
public final class EventPump implements StartTag {
  private final XMLStreamReader reader;

  /** The prefixes that the open elements declare. At an end tag, each reader has its own order. */
  private final List<String> prefixes = new ArrayList<>();

  private int depth;

  public EventPump(XMLStreamReader reader) {
    this.reader = reader;
  }

  /** How many of the elements that were passed on are open. */
  public int depth() {
    return depth;
  }

  /** Reads one event, passes it on, and returns its type. */
  public int pump(SaxHandler handler) throws XMLStreamException, IOException {
    int event = next();
    switch (event) {
      case START_ELEMENT -> {
        depth++;
        for (int i = 0, count = reader.getNamespaceCount(); i < count; i++) {
          String prefix = orEmpty(reader.getNamespacePrefix(i));
          prefixes.add(prefix);
          handler.startPrefixMapping(prefix, orEmpty(reader.getNamespaceURI(i)));
        }
        handler.startElement(this);
      }
      case END_ELEMENT -> {
        depth--;
        handler.endElement(this);
        int outer = Math.max(0, prefixes.size() - reader.getNamespaceCount());
        while (prefixes.size() > outer) {
          handler.endPrefixMapping(prefixes.remove(outer));
        }
      }
      case CHARACTERS, CDATA ->
          handler.characters(
              reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
      case SPACE ->
          handler.ignorableWhitespace(
              reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
      case PROCESSING_INSTRUCTION ->
          handler.processingInstruction(reader.getPITarget(), orEmpty(reader.getPIData()));
      default -> {}
    }
    return event;
  }

  /**
   * Some odd input trips a parser up, as an ENTITY attribute does Woodstox if no entity is
   * declared.
   */
  private int next() throws XMLStreamException {
    try {
      return reader.next();
    } catch (UncheckedIOException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new XMLStreamException(
          "the parser cannot cope with the XML here (" + e.getClass().getSimpleName() + ")", e);
    }
  }

  @Override
  public String uri() {
    return orEmpty(reader.getNamespaceURI());
  }

  @Override
  public String prefix() {
    return orEmpty(reader.getPrefix());
  }

  @Override
  public String localName() {
    return reader.getLocalName();
  }

  @Override
  public int attributeCount() {
    return reader.getAttributeCount();
  }

  @Override
  public String attributeUri(int index) {
    return orEmpty(reader.getAttributeNamespace(index));
  }

  @Override
  public String attributePrefix(int index) {
    return orEmpty(reader.getAttributePrefix(index));
  }

  @Override
  public String attributeLocalName(int index) {
    return reader.getAttributeLocalName(index);
  }

  @Override
  public String attributeValue(int index) {
    return reader.getAttributeValue(index);
  }

  private static String orEmpty(@Nullable String text) {
    return text == null ? "" : text;
  }
}
