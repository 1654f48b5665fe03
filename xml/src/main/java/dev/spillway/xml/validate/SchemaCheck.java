package dev.spillway.xml.validate;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.api.Internal;
import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import javax.xml.validation.ValidatorHandler;
import org.jspecify.annotations.Nullable;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.DefaultHandler;

/** Shows events to a validator on their way to a handler. */
@Internal
public final class SchemaCheck extends Forwarder {
  /** Hears what is invalid, once for each event. */
  @FunctionalInterface
  public interface Complaints {
    /** Takes the validator's own messages; see {@link SchemaCheck#text}. */
    void invalid(List<String> messages, String remedy) throws IOException;
  }

  @FunctionalInterface
  private interface Event {
    void show(ValidatorHandler to) throws SAXException;
  }

  private final XmlLimits limits;
  private final Function<StartTag, Optional<ValidatorHandler>> validators;
  private final Complaints complaints;
  private final Map<String, String> declared = new HashMap<>();
  private final List<String> messages = new ArrayList<>();
  private @Nullable ValidatorHandler validator;
  private boolean sawRoot;
  private long textLength;

  /**
   * Creates a check that asks {@code validators} at the root element which validator to use, if
   * any.
   */
  public SchemaCheck(
      SaxHandler next,
      XmlLimits limits,
      Function<StartTag, Optional<ValidatorHandler>> validators,
      Complaints complaints) {
    super(next);
    this.limits = limits;
    this.validators = validators;
    this.complaints = complaints;
  }

  @Override
  public void startPrefixMapping(String prefix, String uri) throws IOException {
    declared.put(prefix, uri);
    super.startPrefixMapping(prefix, uri);
  }

  @Override
  public void startElement(StartTag tag) throws IOException {
    if (!sawRoot) {
      sawRoot = true;
      validator = validators.apply(tag).orElse(null);
      show(this::start);
    }
    show(
        to -> {
          for (Map.Entry<String, String> namespace : declared.entrySet()) {
            to.startPrefixMapping(namespace.getKey(), namespace.getValue());
          }
          AttributesImpl attributes = new AttributesImpl();
          for (int i = 0; i < tag.attributeCount(); i++) {
            attributes.addAttribute(
                tag.attributeUri(i),
                tag.attributeLocalName(i),
                tag.attributeQName(i),
                "CDATA",
                tag.attributeValue(i));
          }
          to.startElement(tag.uri(), tag.localName(), tag.qName(), attributes);
        });
    declared.clear();
    textLength = 0;
    super.startElement(tag);
  }

  @Override
  public void endElement(Name name) throws IOException {
    show(to -> to.endElement(name.uri(), name.localName(), name.qName()));
    textLength = 0;
    super.endElement(name);
  }

  @Override
  public void characters(char[] text, int start, int length) throws IOException {
    textLength += length;
    if (validator != null && textLength > limits.textSize()) {
      validator = null; // It holds each value whole.
      complaints.invalid(
          List.of(
              "a text of more than "
                  + limits.textSize()
                  + " characters cannot be validated against a schema"),
          XmlLimits.raise("text_size"));
    }
    show(to -> to.characters(text, start, length));
    super.characters(text, start, length);
  }

  @Override
  public void endDocument() throws IOException {
    show(ValidatorHandler::endDocument);
    super.endDocument();
  }

  private void start(ValidatorHandler fresh) throws SAXException {
    fresh.setErrorHandler(
        new DefaultHandler() {
          @Override
          public void warning(SAXParseException e) {
            error(e); // A schema that cannot be had.
          }

          @Override
          public void error(SAXParseException e) {
            messages.add(String.valueOf(e.getMessage()));
          }
        });
    fresh.startDocument();
  }

  private void show(Event event) throws IOException {
    if (validator == null) {
      return;
    }
    try {
      event.show(validator);
    } catch (SAXException e) {
      messages.add(String.valueOf(e.getMessage()));
      validator = null;
    }
    if (!messages.isEmpty()) {
      List<String> said = List.copyOf(messages);
      messages.clear();
      complaints.invalid(said, "");
    }
  }

  /** Puts the messages about one event into words for a user. */
  public static String text(List<String> messages) {
    return messages.stream().map(Schemas::plain).collect(joining(" "));
  }
}
