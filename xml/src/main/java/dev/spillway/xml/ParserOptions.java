package dev.spillway.xml;

import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.XmlLimits;
import java.nio.charset.Charset;
import javax.xml.validation.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The options that all parsers have. A parser can be used again, but by one thread at a time.
 *
 * @param <P> the parser's own class, so that calls can be chained
 */
public abstract sealed class ParserOptions<P> permits SaxParser, DomParser, Checker {
  boolean namespaces = true;
  Validation validation = Validation.NEVER;
  boolean schemas = true;
  boolean fullSchemaChecking;
  @Nullable Schema schema;
  boolean validationErrorsFatal;
  boolean exitOnFirstFatalError = true;
  boolean externalEntities;
  EntityResolver resolver = EntityResolver.NONE;
  XmlLimits limits = XmlLimits.DEFAULT;
  @Nullable Charset encoding;

  ParserOptions() {}

  abstract P self();

  /** Whether prefixes mean namespaces, as by default. If not, a name is all local name. */
  public P namespaces(boolean on) {
    namespaces = on;
    return self();
  }

  /** When to validate. */
  public P validation(Validation when) {
    validation = when;
    return self();
  }

  /** Whether validation follows a root's {@code xsi:schemaLocation}, as by default. */
  public P schemas(boolean on) {
    schemas = on;
    return self();
  }

  /** Whether such a schema is itself checked in the costly ways too. Off by default. */
  public P fullSchemaChecking(boolean on) {
    fullSchemaChecking = on;
    return self();
  }

  /** Validates against this schema, whatever the document names; see {@code Schemas.compile}. */
  public P schema(Schema given) {
    schema = given;
    validation = validation == Validation.NEVER ? Validation.AUTO : validation;
    return self();
  }

  /** Whether an invalid document counts as a malformed one. Off by default. */
  public P validationErrorsFatal(boolean on) {
    validationErrorsFatal = on;
    return self();
  }

  /**
   * Whether the first fatal error ends the parse, as by default. If not, the parser reads past what
   * it can, to find more errors; the events after one are its best guess.
   */
  public P exitOnFirstFatalError(boolean on) {
    exitOnFirstFatalError = on;
    return self();
  }

  /** Whether external general entities are read. By default they are skipped, with a warning. */
  public P externalEntities(boolean on) {
    externalEntities = on;
    return self();
  }

  /** Is asked for DTDs, schemas and entities first, before the folder of an input file. */
  public P entityResolver(EntityResolver first) {
    resolver = first;
    return self();
  }

  /** Replaces {@link XmlLimits#DEFAULT}. */
  public P limits(XmlLimits bounds) {
    limits = bounds;
    return self();
  }

  /** Outranks the declared encoding, but not a byte-order mark. */
  public P encoding(Charset real) {
    encoding = real;
    return self();
  }
}
