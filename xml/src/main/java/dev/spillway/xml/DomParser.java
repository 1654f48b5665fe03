package dev.spillway.xml;

import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.validate.Schemas;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Reads a document into the JDK's DOM. It is first checked as {@link SaxParser} would, so the
 * errors and the limits are the same, and the JDK's parser meets only what has passed.
 */
public final class DomParser extends ParserOptions<DomParser> {
  /**
   * A parse's errors, and its tree.
   *
   * @param document absent after a fatal error
   */
  public record Parsed(ParseResult result, Optional<Document> document) {}

  private static final List<String> JDK_LIMITS =
      List.of(
          "entityExpansionLimit",
          "totalEntitySizeLimit",
          "entityReplacementLimit",
          "maxGeneralEntitySizeLimit",
          "maxParameterEntitySizeLimit",
          "elementAttributeLimit",
          "maxElementDepth");

  private boolean entityReferenceNodes;
  private boolean ignorableWhitespace = true;

  /** Creates a parser that validates a document which names a DTD or schema. */
  public DomParser() {
    validation = Validation.AUTO;
  }

  @Override
  DomParser self() {
    return this;
  }

  /**
   * Whether entity references are nodes of the tree. By default their content takes their place.
   */
  public DomParser entityReferenceNodes(boolean on) {
    entityReferenceNodes = on;
    return this;
  }

  /** Whether white space where the DTD allows only elements is in the tree, as by default. */
  public DomParser includeIgnorableWhitespace(boolean on) {
    ignorableWhitespace = on;
    return this;
  }

  /** Reads a whole document. */
  public Parsed parse(XmlInput input) throws IOException {
    XmlInput twice = input.inMemory();
    ParseResult checked = Checker.check(this, twice);
    if (checked.problems().stream().anyMatch(problem -> problem.type() == ParseError.Type.FATAL)) {
      return new Parsed(checked, Optional.empty());
    }
    try (Reader text = twice.open(encoding).characters()) {
      return new Parsed(
          checked,
          Optional.of(builder(resolver.orElse(input.neighbours())).parse(new InputSource(text))));
    } catch (SAXException e) {
      ParseError error =
          new ParseError(ParseError.Type.FATAL, Schemas.faultOf(e), "", input.name());
      return new Parsed(
          new ParseResult(Stream.concat(checked.problems().stream(), Stream.of(error)).toList()),
          Optional.empty());
    }
  }

  private DocumentBuilder builder(EntityResolver files) {
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
    factory.setNamespaceAware(namespaces);
    factory.setExpandEntityReferences(!entityReferenceNodes);
    factory.setIgnoringElementContentWhitespace(!ignorableWhitespace);
    JDK_LIMITS.forEach(limit -> factory.setAttribute("jdk.xml." + limit, "0"));
    factory.setAttribute("jdk.xml.maxXMLNameLimit", String.valueOf(Integer.MAX_VALUE));
    try {
      factory.setFeature("http://xml.org/sax/features/external-general-entities", externalEntities);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      builder.setEntityResolver(
          (publicId, systemId) -> {
            // The JDK has made the reference absolute, from the working folder if the document has
            // no location.
            String written = Path.of("").toUri().relativize(URI.create(systemId)).toString();
            Optional<EntityResolver.Resolved> found =
                files.resolve(publicId, written, URI.create(systemId));
            InputSource source =
                new InputSource(
                    found
                        .map(EntityResolver.Resolved::content)
                        .orElseGet(InputStream::nullInputStream));
            source.setSystemId(found.map(part -> part.location().toString()).orElse(systemId));
            return source;
          });
      return builder;
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException("the JDK's parser lacks a standard feature", e);
    }
  }
}
