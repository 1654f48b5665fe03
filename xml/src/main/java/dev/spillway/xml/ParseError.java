package dev.spillway.xml;

import dev.spillway.xml.fault.XmlFault;
import java.util.Locale;

/**
 * Something that is wrong with a document.
 *
 * @param publicId that of the document's DOCTYPE, or the empty string
 * @param systemId the name of the input
 */
public record ParseError(Type type, XmlFault fault, String publicId, String systemId) {
  /** How grave an error is. */
  public enum Type {
    /** The document is still OK. */
    WARNING,
    /** The document is not valid. */
    ERROR,
    /** The document is not well-formed, or is past a limit. */
    FATAL;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
