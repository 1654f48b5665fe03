package dev.spillway.ingest.infer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.mapping.SchemaFiles;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import org.apache.xerces.impl.xs.XMLSchemaLoader;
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
 * Tells the shapes that a source has shown what a schema declares of them. Names count by their
 * local part.
 */
final class SchemaShapes {
  private record Child(XSElementDeclaration declaration, boolean repeats) {}

  private final Path file;
  private final XSModel model;

  SchemaShapes(Path file, EntityResolver resolver) {
    this.file = file;
    SchemaFiles.compile(file, resolver); // For its messages: after it, only a sound schema is left.
    EntityResolver parts =
        resolver.orElse(new FolderResolver(requireNonNull(file.toAbsolutePath().getParent())));
    XMLSchemaLoader loader = new XMLSchemaLoader();
    // Xerces opens a location itself only if it is given no stream.
    loader.setEntityResolver(
        wanted -> {
          if (wanted.getLiteralSystemId() == null) {
            return null;
          }
          Optional<EntityResolver.Resolved> found =
              parts.resolve(
                  wanted.getPublicId(),
                  wanted.getLiteralSystemId(),
                  URI.create(
                      requireNonNullElse(wanted.getBaseSystemId(), file.toUri().toString())));
          return new XMLInputSource(
              null,
              found.map(part -> part.location().toString()).orElse(wanted.getLiteralSystemId()),
              null,
              found.map(EntityResolver.Resolved::content).orElseGet(InputStream::nullInputStream),
              null);
        });
    try (InputStream in = Files.newInputStream(file)) {
      this.model =
          ((XSGrammar)
                  loader.loadGrammar(
                      new XMLInputSource(null, file.toUri().toString(), null, in, null)))
              .toXSModel();
    } catch (IOException e) {
      throw Failure.usage("cannot read the schema: " + Failure.reason(e));
    }
  }

  /** Applies the schema to a kind of record, given the local names from the root down to it. */
  void apply(List<String> names, Shape record) {
    XSElementDeclaration found = null;
    for (String name : names) {
      // The schema may know nothing of an envelope around its own elements.
      Child child = found == null ? null : children(found).get(name);
      found = child != null ? child.declaration() : global(name).orElse(null);
    }
    if (found == null) {
      throw Failure.usage(file + " does not declare the records at /" + String.join("/", names));
    }
    apply(found, record);
  }

  private Optional<XSElementDeclaration> global(String name) {
    XSNamedMap all = model.getComponents(XSConstants.ELEMENT_DECLARATION);
    return IntStream.range(0, all.getLength())
        .mapToObj(i -> (XSElementDeclaration) all.item(i))
        .filter(element -> element.getName().equals(name))
        .findFirst();
  }

  private static void apply(XSElementDeclaration declaration, Shape shape) {
    XSTypeDefinition type = declaration.getTypeDefinition();
    if (!(type instanceof XSComplexTypeDefinition complex)) {
      shape.evidence().declare(typeOf((XSSimpleTypeDefinition) type));
      return;
    }
    if (complex.getSimpleType() != null) {
      shape.evidence().declare(typeOf(complex.getSimpleType()));
    }
    for (XSAttributeUse use : items(complex.getAttributeUses(), XSAttributeUse.class)) {
      shape
          .attributes()
          .forEach(
              (name, attribute) -> {
                if (ElementName.written(name)
                    .localName()
                    .equals(use.getAttrDeclaration().getName())) {
                  attribute
                      .evidence()
                      .declare(typeOf(use.getAttrDeclaration().getTypeDefinition()));
                }
              });
    }
    Map<String, Child> declared = children(declaration);
    shape
        .children()
        .forEach(
            (name, seen) -> {
              Child child = declared.get(ElementName.written(name).localName());
              if (child != null) {
                seen.mayRepeat(child.repeats());
                apply(child.declaration(), seen);
              }
            });
  }

  private static Map<String, Child> children(XSElementDeclaration parent) {
    return parent.getTypeDefinition() instanceof XSComplexTypeDefinition complex
            && complex.getParticle() != null
        ? children(complex.getParticle(), false)
        : Map.of();
  }

  private static Map<String, Child> children(XSParticle particle, boolean insideRepeat) {
    boolean repeats =
        insideRepeat || particle.getMaxOccursUnbounded() || particle.getMaxOccurs() > 1;
    Map<String, Child> children = new HashMap<>();
    if (particle.getTerm() instanceof XSElementDeclaration element) {
      children.put(element.getName(), new Child(element, repeats));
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
                            new Child(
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
