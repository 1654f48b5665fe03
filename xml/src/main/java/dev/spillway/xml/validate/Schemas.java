package dev.spillway.xml.validate;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.ValidatorHandler;
import org.w3c.dom.ls.DOMImplementationLS;
import org.w3c.dom.ls.LSInput;
import org.w3c.dom.ls.LSResourceResolver;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Makes schemas and validators that read nothing but what a resolver hands them. */
public final class Schemas {
  private Schemas() {}

  /**
   * Compiles a schema. What it includes or imports comes from the resolver, or from its own folder.
   *
   * @throws XmlFault if it is no correct schema
   */
  public static Schema compile(Path file, EntityResolver resolver) throws IOException {
    return compile(
        new EntityResolver.Resolved(file.toUri(), Files.newInputStream(file)),
        resolver.orElse(beside(file)));
  }

  /** Supplies what lies in a schema's folder. */
  public static EntityResolver beside(Path file) {
    return new FolderResolver(requireNonNull(file.toAbsolutePath().getParent()));
  }

  /**
   * Compiles a schema whose parts all come from the resolver, and closes its content.
   *
   * @throws XmlFault if it is no correct schema
   */
  public static Schema compile(EntityResolver.Resolved schema, EntityResolver resolver)
      throws IOException {
    SchemaFactory factory = factory(true);
    factory.setResourceResolver(adapt(resolver));
    factory.setErrorHandler(
        new DefaultHandler() {
          @Override
          public void warning(SAXParseException e) throws SAXParseException {
            throw e; // A part that cannot be had is only a warning, and would leave holes in the
            // schema.
          }

          @Override
          public void error(SAXParseException e) throws SAXParseException {
            throw e;
          }
        });
    try (InputStream in = schema.content()) {
      return factory.newSchema(new StreamSource(in, schema.location().toString()));
    } catch (SAXException e) {
      throw faultOf(e);
    }
  }

  /** Whether an element says where its schema is. */
  public static boolean namesOne(StartTag tag) {
    return IntStream.range(0, tag.attributeCount())
        .anyMatch(
            i ->
                tag.attributeUri(i).equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
                    && tag.attributeLocalName(i).endsWith("chemaLocation"));
  }

  /** Returns a validator for a compiled schema, which ignores what a document names. */
  public static ValidatorHandler validatorOf(Schema schema) {
    ValidatorHandler validator = schema.newValidatorHandler();
    validator.setResourceResolver(adapt(EntityResolver.NONE));
    return validator;
  }

  /** Returns a validator for the schemas that a document names. */
  public static ValidatorHandler validatorOfHints(EntityResolver resolver, boolean fullChecking) {
    try {
      ValidatorHandler validator = factory(fullChecking).newSchema().newValidatorHandler();
      validator.setResourceResolver(adapt(resolver));
      return validator;
    } catch (SAXException e) {
      throw new IllegalStateException("the JDK cannot make a validator", e);
    }
  }

  /** Returns a fault of the JDK's as one of ours. */
  public static XmlFault faultOf(SAXException thrown) {
    Place place =
        thrown instanceof SAXParseException at
            ? new Place(Math.max(1, at.getLineNumber()), Math.max(1, at.getColumnNumber()))
            : Place.START;
    return new XmlFault(place, plain(String.valueOf(thrown.getMessage())), "");
  }

  /** A message without the number of its rule, and of a sensible length. */
  static String plain(String original) {
    String message = original.replaceFirst("^[a-z][\\w.-]*: ", "").replaceAll("\\p{Cc}+", " ");
    return message.length() > 600
        ? message.substring(0, 300) + " ... " + message.substring(message.length() - 300)
        : message;
  }

  private static SchemaFactory factory(boolean fullChecking) {
    try {
      SchemaFactory factory = SchemaFactory.newDefaultInstance();
      factory.setFeature(
          "http://apache.org/xml/features/validation/schema-full-checking", fullChecking);
      return factory;
    } catch (SAXException e) {
      throw new IllegalStateException("the JDK's validator lacks a standard feature", e);
    }
  }

  /** The JDK opens a location itself only if it is given null, which it is only for no location. */
  private static LSResourceResolver adapt(EntityResolver resolver) {
    return (type, namespace, publicId, systemId, base) -> {
      if (systemId == null) {
        return null;
      }
      try {
        LSInput input =
            ((DOMImplementationLS)
                    DocumentBuilderFactory.newDefaultInstance()
                        .newDocumentBuilder()
                        .getDOMImplementation())
                .createLSInput();
        Optional<EntityResolver.Resolved> found =
            resolver.resolve(publicId, systemId, base == null ? null : URI.create(base));
        input.setSystemId(found.map(part -> part.location().toString()).orElse(systemId));
        input.setByteStream(
            found
                .map(EntityResolver.Resolved::content)
                .orElseGet(
                    () ->
                        type.equals(XMLConstants.XML_DTD_NS_URI)
                            ? InputStream.nullInputStream()
                            : absent()));
        return input;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      } catch (ParserConfigurationException e) {
        throw new IllegalStateException("the JDK has no DOM", e);
      }
    };
  }

  private static InputStream absent() {
    return new BulkInputStream() {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        throw new FileNotFoundException("it is neither beside the file nor in an XML catalog");
      }
    };
  }
}
