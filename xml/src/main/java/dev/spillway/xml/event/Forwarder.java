package dev.spillway.xml.event;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.nio.file.Path;

/** A handler that passes every event on, for one that stands in front of another to extend. */
@Internal
public class Forwarder implements SaxHandler {
  private final SaxHandler next;

  protected Forwarder(SaxHandler next) {
    this.next = next;
  }

  @Override
  public void resetDocument() throws IOException {
    next.resetDocument();
  }

  @Override
  public void setDocumentLocator(Locator locator) {
    next.setDocumentLocator(locator);
  }

  @Override
  public void startDocument() throws IOException {
    next.startDocument();
  }

  @Override
  public void endDocument() throws IOException {
    next.endDocument();
  }

  @Override
  public void startPrefixMapping(String prefix, String uri) throws IOException {
    next.startPrefixMapping(prefix, uri);
  }

  @Override
  public void endPrefixMapping(String prefix) throws IOException {
    next.endPrefixMapping(prefix);
  }

  @Override
  public void startElement(StartTag tag) throws IOException {
    next.startElement(tag);
  }

  @Override
  public void endElement(Name name) throws IOException {
    next.endElement(name);
  }

  @Override
  public void characters(char[] text, int start, int length) throws IOException {
    next.characters(text, start, length);
  }

  @Override
  public void spilledCharacters(Path file) throws IOException {
    next.spilledCharacters(file);
  }

  @Override
  public void ignorableWhitespace(char[] text, int start, int length) throws IOException {
    next.ignorableWhitespace(text, start, length);
  }

  @Override
  public void processingInstruction(String target, String data) throws IOException {
    next.processingInstruction(target, data);
  }

  @Override
  public void skippedEntity(String name) throws IOException {
    next.skippedEntity(name);
  }
}
