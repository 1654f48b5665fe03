package dev.spillway.xml.parse;

import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.InternalSubset;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import javax.xml.transform.stream.StreamSource;
import org.jspecify.annotations.Nullable;

/**
 * Hands a parser the other files that a document refers to, strictly decoded, and notes what is
 * absent.
 */
public final class ExternalParts {
  private final EntityResolver resolver;
  private final XmlLimits limits;
  private final Map<String, URI> locations = new HashMap<>();
  private DtdBudget budget;
  private String unread = "";
  private boolean anyRead;

  public ExternalParts(EntityResolver resolver, XmlLimits limits) {
    this.resolver = resolver;
    this.limits = limits;
    this.budget = new DtdBudget(limits);
  }

  /** The system id of the first part of the DTD that could not be had, or the empty string. */
  public String unread() {
    return unread;
  }

  /** Whether any part of the DTD came from another file. */
  boolean anyRead() {
    return anyRead;
  }

  /**
   * Refuses a DOCTYPE whose declarations would themselves expand beyond the limits, or use an
   * entity too early.
   */
  public void checkDoctype(String doctype) throws Refusal {
    budget.charge(doctype);
    new InternalSubset(doctype).checkDefaults();
  }

  void reset() {
    budget = new DtdBudget(limits);
    unread = "";
    anyRead = false;
  }

  /** Returns a part of the DTD, which is empty if it cannot be had. */
  public StreamSource openDtd(@Nullable String publicId, String systemId, @Nullable String base)
      throws XMLStreamException {
    try {
      Optional<EntityResolver.Resolved> found =
          resolver.resolve(publicId, systemId, locationOf(base));
      if (found.isEmpty()) {
        unread = unread.isEmpty() ? printable(systemId) : unread;
        return new StreamSource(new StringReader(""), "file:/absent");
      }
      anyRead = true;
      String text = read(found.get(), systemId);
      budget.charge(text);
      return sourceOf(text, found.get().location());
    } catch (IOException e) {
      throw new XMLStreamException(e);
    }
  }

  /**
   * Returns an external general entity. Content cannot be left out, so an absent one is a fault.
   */
  public StreamSource openEntity(
      @Nullable String publicId, String systemId, @Nullable String base, boolean allowed)
      throws XMLStreamException {
    try {
      if (!allowed) {
        throw new Refusal(
            "an entity here holds the external entity "
                + printable(systemId)
                + ", and those are not read",
            "If you trust the file, turn on the setting xml.external_entities.");
      }
      EntityResolver.Resolved found =
          resolver
              .resolve(publicId, systemId, locationOf(base))
              .orElseThrow(
                  () ->
                      new Refusal(
                          "the external entity " + printable(systemId) + " cannot be had",
                          "Put it beside the file, or name it in an XML catalog."));
      String text = read(found, systemId);
      budget.chargeContent(text);
      return sourceOf(text, found.location());
    } catch (IOException e) {
      throw new XMLStreamException(e);
    }
  }

  private String read(EntityResolver.Resolved part, String systemId) throws IOException {
    StringBuilder text = new StringBuilder();
    try (InputStream content = part.content()) {
      EncodedInput input = new EncodedInput(content, null);
      Reader characters = input.characters();
      char[] buffer = new char[8192];
      for (int count; (count = characters.read(buffer)) > 0; ) {
        if (text.append(buffer, 0, count).length() > limits.attributeSize()) {
          throw new Refusal(
              printable(systemId) + " is longer than " + limits.attributeSize() + " characters",
              XmlLimits.raise("attribute_size"));
        }
      }
      if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
        throw new Refusal(
            printable(systemId) + " is not valid " + input.encoding().charset(),
            "Declare its encoding in its first line, or save it as UTF-8.");
      }
    } catch (XmlFault fault) {
      throw new Refusal("in " + printable(systemId) + ", " + fault.problem(), "");
    }
    return text.toString();
  }

  /** Woodstox wants a URL, which a resolver's location need not be, so it is given a stand-in. */
  private StreamSource sourceOf(String text, URI location) {
    String standIn =
        "file:/"
            + Integer.toHexString(location.hashCode())
            + "/"
            + location.toASCIIString().replaceFirst(".*[/:]", "").replaceAll("[?#]", "_");
    locations.put(standIn, location);
    return new StreamSource(new StringReader(text), standIn);
  }

  private @Nullable URI locationOf(@Nullable String base) {
    return base == null ? null : locations.get(base);
  }

  private static String printable(String systemId) {
    return systemId.substring(0, Math.min(200, systemId.length())).replaceAll("\\p{Cc}", "?");
  }
}
