package dev.spillway.xml.parse;

import static java.util.Objects.requireNonNullElse;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.DeclaredEntities;
import dev.spillway.xml.inspect.InternalSubset;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.Reader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLResolver;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.events.EntityDeclaration;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.XMLStreamReader2;

/** Woodstox, set up to read nothing but what it is handed, behind an {@code Inspector}. */
public final class Woodstox {
  /** Holds while the DTD is read, where the inspector cannot count. Large DTDs need some 50,000. */
  private static final long EXPANSIONS_IN_DTD = 500_000;

  private final WstxInputFactory factory = new WstxInputFactory();
  private final ExternalParts parts;

  /** Creates a factory for the readers of one source. */
  public Woodstox(
      XmlLimits limits, EntityResolver resolver, boolean externalEntities, boolean namespaces) {
    this.parts = new ExternalParts(resolver, limits);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, namespaces);
    factory.setProperty(XMLInputFactory.IS_COALESCING, false);
    factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
    factory.setProperty(XMLInputFactory2.P_REPORT_PROLOG_WHITESPACE, false);
    // It would trim an xml:id, which Aalto takes as any other attribute.
    factory.setProperty(XMLInputFactory2.XSP_SUPPORT_XMLID, XMLInputFactory2.XSP_V_XMLID_NONE);
    factory.setProperty(WstxInputProperties.P_CACHE_DTDS, false);
    factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, limits.depth() + 2);
    factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTES_PER_ELEMENT, 2 * limits.attributes());
    factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, (int) limits.attributeSize());
    factory.setProperty(WstxInputProperties.P_MAX_ENTITY_COUNT, EXPANSIONS_IN_DTD);
    // A resolver that returned null would let Woodstox open the URL itself; these never do.
    factory.setProperty(
        WstxInputProperties.P_DTD_RESOLVER,
        (XMLResolver) (publicId, systemId, base, name) -> parts.openDtd(publicId, systemId, base));
    factory.setProperty(
        WstxInputProperties.P_ENTITY_RESOLVER,
        (XMLResolver)
            (publicId, systemId, base, name) ->
                parts.openEntity(publicId, systemId, base, externalEntities));
  }

  /** The factory, for options beyond these. */
  public XMLInputFactory factory() {
    return factory;
  }

  public ExternalParts parts() {
    return parts;
  }

  public XMLStreamReader2 open(Reader inspected) throws XMLStreamException {
    parts.reset();
    return (XMLStreamReader2) factory.createXMLStreamReader(inspected);
  }

  /**
   * Returns the entities of the DTD that a reader has just reported, and leaves their count to the
   * inspector.
   */
  public DeclaredEntities entitiesAtDtd(XMLStreamReader2 reader) {
    reader.setProperty(WstxInputProperties.P_MAX_ENTITY_COUNT, Long.MAX_VALUE);
    Map<String, String> internal = new HashMap<>();
    Set<String> external = new HashSet<>();
    if (reader.getProperty("javax.xml.stream.entities") instanceof List<?> declarations) {
      for (Object each : declarations) {
        EntityDeclaration entity = (EntityDeclaration) each;
        if (entity.getSystemId() == null) {
          internal.put(entity.getName(), entity.getReplacementText());
        } else if (entity.getNotationName() == null) {
          external.add(entity.getName());
        } else {
          internal.put(entity.getName(), ""); // Unparsed: the parser says why it cannot be used.
        }
      }
    }
    return new DeclaredEntities(
        internal,
        external,
        parts.unread(),
        new InternalSubset(requireNonNullElse(reader.getText(), "")));
  }

  /**
   * Returns what an exception of Woodstox's means: the fault or failure of the reader under it, or
   * else a fault of its own at {@code place}.
   */
  public static IOException explain(XMLStreamException thrown, Place place) {
    for (Throwable cause = thrown;
        cause != null;
        cause =
            cause instanceof XMLStreamException outer && outer.getCause() == null
                ? outer.getNestedException()
                : cause.getCause()) {
      if (cause instanceof Refusal refusal) {
        return refusal.at(place);
      } else if (cause instanceof IOException failure) {
        return failure;
      }
    }
    String problem = plain(String.valueOf(thrown.getMessage()));
    Location location = thrown.getLocation();
    if (location != null && location.getSystemId() != null) {
      problem +=
          " (in "
              + location.getSystemId().replaceFirst(".*/", "")
              + ", line "
              + location.getLineNumber()
              + ")";
    }
    String remedy = "";
    if (problem.startsWith("undeclared namespace prefix")) {
      remedy =
          "Declare it with an xmlns attribute, here or on an element above, or load with --repair prefixes.";
    } else if (problem.startsWith("maximum entity")) {
      remedy = "The DTD's entities expand without a sensible bound.";
    }
    return new XmlFault(place, problem, remedy);
  }

  /**
   * Returns where in its source a fault inside a DOCTYPE is.
   *
   * @param before how many characters the parser was given before the DOCTYPE, all on one line
   */
  public static Place placeInDoctype(XMLStreamException thrown, Place doctype, int before) {
    Location location = thrown.getLocation();
    if (location == null || location.getSystemId() != null || location.getLineNumber() < 1) {
      return doctype;
    } else if (location.getLineNumber() == 1) {
      return new Place(
          doctype.line(), doctype.column() + Math.max(0, location.getColumnNumber() - 1 - before));
    }
    return new Place(
        doctype.line() + location.getLineNumber() - 1, Math.max(1, location.getColumnNumber()));
  }

  /** Takes Woodstox's own idea of the place off a message, and makes it read like ours. */
  public static String plain(String message) {
    String line =
        message
            .replaceFirst("(?s)\\s+at \\[row,col.*", "")
            .replaceAll("\\p{Cc}+", " ")
            .replaceFirst("\\.$", "");
    return line.length() > 1 && Character.isLowerCase(line.charAt(1))
        ? Character.toLowerCase(line.charAt(0)) + line.substring(1)
        : line;
  }
}
