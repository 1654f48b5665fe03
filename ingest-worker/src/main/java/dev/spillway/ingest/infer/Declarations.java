package dev.spillway.ingest.infer;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.row.AttributeType;
import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import org.apache.xerces.impl.xs.XMLSchemaLoader;
import org.apache.xerces.util.DefaultErrorHandler;
import org.apache.xerces.xni.XNIException;
import org.apache.xerces.xni.grammars.XSGrammar;
import org.apache.xerces.xni.parser.XMLInputSource;
import org.apache.xerces.xs.XSAttributeUse;
import org.apache.xerces.xs.XSComplexTypeDefinition;
import org.apache.xerces.xs.XSConstants;
import org.apache.xerces.xs.XSElementDeclaration;
import org.apache.xerces.xs.XSModel;
import org.apache.xerces.xs.XSModelGroup;
import org.apache.xerces.xs.XSNamedMap;
import org.apache.xerces.xs.XSObjectList;
import org.apache.xerces.xs.XSParticle;
import org.apache.xerces.xs.XSSimpleTypeDefinition;
import org.apache.xerces.xs.XSTypeDefinition;

/**
 * What an XML Schema says of elements' types, and of which repeat. Names count by their local part.
 */
public final class Declarations {
  /** One element in its parent. */
  public record Element(XSElementDeclaration declaration, boolean repeats) {
    /** That of its text; nothing if it has only children. */
    public Optional<AttributeType> type() {
      XSTypeDefinition type = declaration.getTypeDefinition();
      return Optional.ofNullable(
              type instanceof XSComplexTypeDefinition complex
                  ? complex.getSimpleType()
                  : (XSSimpleTypeDefinition) type)
          .map(Declarations::typeOf);
    }

    public Optional<AttributeType> attribute(String localName) {
      return declaration.getTypeDefinition() instanceof XSComplexTypeDefinition complex
          ? items(complex.getAttributeUses(), XSAttributeUse.class).stream()
              .map(XSAttributeUse::getAttrDeclaration)
              .filter(each -> each.getName().equals(localName))
              .map(each -> typeOf(each.getTypeDefinition()))
              .findFirst()
          : Optional.empty();
    }

    public Map<String, Element> children() {
      return declaration.getTypeDefinition() instanceof XSComplexTypeDefinition complex
              && complex.getParticle() != null
          ? Declarations.children(complex.getParticle(), false)
          : Map.of();
    }
  }

  private final XSModel model;

  /** Reads a schema's first file, and from a resolver those that it names. */
  public Declarations(EntityResolver.Resolved first, EntityResolver others) throws IOException {
    XMLSchemaLoader loader = new XMLSchemaLoader();
    loader.setErrorHandler(new DefaultErrorHandler(new PrintWriter(Writer.nullWriter())));
    // Xerces opens a location itself only if it is given no stream.
    loader.setEntityResolver(
        wanted -> {
          if (wanted.getLiteralSystemId() == null) {
            return null;
          }
          Optional<EntityResolver.Resolved> found =
              others.resolve(
                  wanted.getPublicId(),
                  wanted.getLiteralSystemId(),
                  URI.create(
                      requireNonNullElse(wanted.getBaseSystemId(), first.location().toString())));
          return new XMLInputSource(
              null,
              found.map(part -> part.location().toString()).orElse(wanted.getLiteralSystemId()),
              null,
              found.map(EntityResolver.Resolved::content).orElseGet(InputStream::nullInputStream),
              null);
        });
    try (InputStream in = first.content()) {
      if (!(loader.loadGrammar(
              new XMLInputSource(null, first.location().toString(), null, in, null))
          instanceof XSGrammar grammar)) {
        throw new IOException("it is no schema");
      }
      this.model = grammar.toXSModel();
    } catch (XNIException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * An element that may stand anywhere. The schema may know nothing of an envelope around its own
   * elements.
   */
  public Optional<Element> global(String localName) {
    XSNamedMap all = model.getComponents(XSConstants.ELEMENT_DECLARATION);
    return IntStream.range(0, all.getLength())
        .mapToObj(i -> (XSElementDeclaration) all.item(i))
        .filter(element -> element.getName().equals(localName))
        .findFirst()
        .map(element -> new Element(element, false));
  }

  private static Map<String, Element> children(XSParticle particle, boolean insideRepeat) {
    boolean repeats =
        insideRepeat || particle.getMaxOccursUnbounded() || particle.getMaxOccurs() > 1;
    Map<String, Element> children = new HashMap<>();
    if (particle.getTerm() instanceof XSElementDeclaration element) {
      children.put(element.getName(), new Element(element, repeats));
    } else if (particle.getTerm() instanceof XSModelGroup group) {
      // A name that comes twice in a sequence repeats; in a choice it does not.
      boolean inTurn = group.getCompositor() != XSModelGroup.COMPOSITOR_CHOICE;
      for (XSParticle part : items(group.getParticles(), XSParticle.class)) {
        children(part, repeats)
            .forEach(
                (name, child) ->
                    children.merge(
                        name,
                        child,
                        (first, second) ->
                            new Element(
                                first.declaration(),
                                inTurn || first.repeats() || second.repeats())));
      }
    }
    return children;
  }

  private static AttributeType typeOf(XSSimpleTypeDefinition type) {
    short kind =
        type.getVariety() == XSSimpleTypeDefinition.VARIETY_ATOMIC
            ? type.getBuiltInKind()
            : XSConstants.STRING_DT;
    return switch (kind) {
      case XSConstants.DECIMAL_DT, XSConstants.UNSIGNEDLONG_DT -> AttributeType.DECIMAL;
      case XSConstants.FLOAT_DT, XSConstants.DOUBLE_DT -> AttributeType.REAL;
      case XSConstants.BOOLEAN_DT -> AttributeType.BOOLEAN;
      case XSConstants.DATE_DT -> AttributeType.DATE;
      case XSConstants.DATETIME_DT -> AttributeType.TIMESTAMP;
      default ->
          type.derivedFrom(
                  XMLConstants.W3C_XML_SCHEMA_NS_URI, "integer", XSConstants.DERIVATION_RESTRICTION)
              ? AttributeType.INTEGER
              : AttributeType.TEXT;
    };
  }

  private static <T> List<T> items(XSObjectList list, Class<T> type) {
    return IntStream.range(0, list.getLength()).mapToObj(i -> type.cast(list.item(i))).toList();
  }
}
