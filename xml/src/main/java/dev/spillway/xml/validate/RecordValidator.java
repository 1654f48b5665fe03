package dev.spillway.xml.validate;

import dev.spillway.common.api.Internal;
import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.option.XmlLimits;
import dev.spillway.xml.split.Ancestor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.validation.Schema;
import javax.xml.validation.ValidatorHandler;

/**
 * Holds single records against a schema. A record is mostly declared inside its parent's type, so
 * the validator is first led down through the record's ancestors. What it says of those, and of
 * where the record stands among its siblings, is not about the record.
 */
@Internal
public final class RecordValidator {
  private static final SaxHandler DEAF = new SaxHandler() {};

  private final ValidatorHandler validator;
  private final XmlLimits limits;
  private boolean typed;

  public RecordValidator(Schema schema, XmlLimits limits) {
    this.validator = Schemas.validatorOf(schema);
    this.limits = limits;
    validator.setContentHandler(
        new org.xml.sax.helpers.DefaultHandler() {
          @Override
          public void startElement(
              String uri, String localName, String name, org.xml.sax.Attributes attributes) {
            org.w3c.dom.TypeInfo type = validator.getTypeInfoProvider().getElementTypeInfo();
            typed =
                type != null
                    && !("anyType".equals(type.getTypeName())
                        && XMLConstants.W3C_XML_SCHEMA_NS_URI.equals(type.getTypeNamespace()));
          }
        });
  }

  /** Returns a handler that passes a record on to another, and refuses it where it is invalid. */
  public SaxHandler before(SaxHandler handler, List<Ancestor> ancestors) {
    return new Forwarder(handler) {
      private SchemaCheck check = newCheck();
      private final List<String> atStart = new ArrayList<>();
      private boolean inside;

      @Override
      public void resetDocument() throws IOException {
        check = newCheck();
        inside = false;
        for (Ancestor ancestor : ancestors) {
          for (Map.Entry<String, String> namespace : ancestor.namespaces().entrySet()) {
            check.startPrefixMapping(namespace.getKey(), namespace.getValue());
          }
          check.startElement(new TagCopy(ancestor.name(), List.of()));
        }
        atStart.clear();
        super.resetDocument();
      }

      @Override
      public void startPrefixMapping(String prefix, String uri) throws IOException {
        check.startPrefixMapping(prefix, uri);
        super.startPrefixMapping(prefix, uri);
      }

      @Override
      public void startElement(StartTag tag) throws IOException {
        check.startElement(tag);
        if (!inside) {
          inside = true;
          if (!typed) {
            throw refusal("it gives <" + tag.qName() + "> no type at this place", "");
          } else if (!atStart.isEmpty()) {
            throw refusal(String.join(" ", atStart), "");
          }
        }
        super.startElement(tag);
      }

      @Override
      public void endElement(Name name) throws IOException {
        check.endElement(name);
        super.endElement(name);
      }

      @Override
      public void characters(char[] text, int start, int length) throws IOException {
        check.characters(text, start, length);
        super.characters(text, start, length);
      }

      private SchemaCheck newCheck() {
        return new SchemaCheck(
            DEAF,
            limits,
            root -> Optional.of(validator),
            (errors, remedy) -> {
              if (inside) {
                throw refusal(SchemaCheck.text(errors), remedy);
              }
              // Rule 2.4 is that of an element's place among its siblings.
              errors.stream()
                  .filter(error -> !error.contains("cvc-complex-type.2.4"))
                  .map(Schemas::plain)
                  .forEach(atStart::add);
            });
      }
    };
  }

  private static Refusal refusal(String problem, String remedy) {
    return new Refusal("the schema refuses this record: " + problem, remedy);
  }
}
