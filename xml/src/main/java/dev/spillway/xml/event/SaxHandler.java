package dev.spillway.xml.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;

/** Receives XML as it is read. Every callback does nothing unless it is overridden. */
public interface SaxHandler {
  /** Called before each parse, so that a handler that is used again can forget the last one. */
  default void resetDocument() throws IOException {}

  /** Called before the first event, with a locator that is valid during callbacks. */
  default void setDocumentLocator(Locator locator) {}

  default void startDocument() throws IOException {}

  /** Called only if the document was read to its end. */
  default void endDocument() throws IOException {}

  /** Called before the element that declares a prefix; the default namespace has the empty one. */
  default void startPrefixMapping(String prefix, String uri) throws IOException {}

  /** Called after the element that declared a prefix. */
  default void endPrefixMapping(String prefix) throws IOException {}

  default void startElement(StartTag tag) throws IOException {}

  default void endElement(Name name) throws IOException {}

  /** Receives text and CDATA, in pieces of any size. The array is valid only during the call. */
  default void characters(char[] text, int start, int length) throws IOException {}

  /**
   * Receives text as whole characters of UTF-8, from a parser that has it in that form. Unless this
   * is overridden, it is decoded to {@link #characters}. The array is valid only during the call.
   */
  default void utf8Characters(byte[] text, int start, int length) throws IOException {
    char[] decoded = new String(text, start, length, UTF_8).toCharArray();
    characters(decoded, 0, decoded.length);
  }

  /**
   * Receives, as a temp file in UTF-8, a text that was too long to hold. Unless this is overridden,
   * the file is read to {@link #characters}, so that nothing is lost.
   */
  default void spilledCharacters(Path file) throws IOException {
    try (Reader text = Files.newBufferedReader(file)) {
      char[] piece = new char[8192];
      for (int length; (length = text.read(piece)) > 0; ) {
        characters(piece, 0, length);
      }
    }
  }

  /** Receives white space where the DTD allows only elements. */
  default void ignorableWhitespace(char[] text, int start, int length) throws IOException {}

  default void processingInstruction(String target, String data) throws IOException {}

  /** Receives an entity that was not expanded: an external one, or one from an absent DTD. */
  default void skippedEntity(String name) throws IOException {}
}
