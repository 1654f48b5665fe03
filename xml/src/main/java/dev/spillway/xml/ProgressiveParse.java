package dev.spillway.xml;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.Inspector;
import dev.spillway.xml.inspect.Rules;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.parse.EventPump;
import dev.spillway.xml.parse.Woodstox;
import dev.spillway.xml.validate.SchemaCheck;
import dev.spillway.xml.validate.Schemas;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.validation.ValidatorHandler;
import org.codehaus.stax2.XMLStreamReader2;
import org.codehaus.stax2.validation.XMLValidationException;
import org.codehaus.stax2.validation.XMLValidationProblem;
import org.jspecify.annotations.Nullable;

/** A parse that goes one step at a time. Closing it before its end abandons it. */
public final class ProgressiveParse implements Closeable {
  private final ParserOptions<?> options;
  private final SaxHandler handler;
  private final Closeable cleanUp;
  private final ErrorLog log;
  private final EntityResolver resolver;
  private final Woodstox woodstox;
  private @Nullable Steps steps;
  private @Nullable Reader text;
  private boolean ended;

  ProgressiveParse(ParserOptions<?> options, XmlInput input, SaxHandler handler, Closeable cleanUp)
      throws IOException {
    this.options = options;
    this.handler = handler;
    this.cleanUp = cleanUp;
    this.log = new ErrorLog(options, input.name());
    this.resolver = options.resolver.orElse(input.neighbours());
    this.woodstox =
        new Woodstox(options.limits, resolver, options.externalEntities, options.namespaces);
    handler.resetDocument();
    step(() -> start(input.open(options.encoding)));
  }

  /** Reads one tag, text or other piece, and returns false once the parse has ended. */
  public boolean parseNext() throws IOException {
    if (!ended) {
      step(requireNonNull(steps)::next);
    }
    return !ended;
  }

  /** Reads all the rest. */
  public ParseResult finish() throws IOException {
    for (boolean more = true; more; ) {
      more = parseNext();
    }
    return result();
  }

  /** What has been found so far. */
  public ParseResult result() {
    return log.result();
  }

  public boolean hasEnded() {
    return ended;
  }

  @Override
  public void close() throws IOException {
    if (!ended) {
      ended = true;
      try (cleanUp) {
        if (text != null) {
          text.close();
        }
      }
    }
  }

  @FunctionalInterface
  private interface Step {
    /** Returns false at the end of the document. */
    boolean run() throws IOException;
  }

  private void step(Step step) throws IOException {
    boolean more = false;
    try {
      more = step.run() && !log.isStopped();
    } catch (XmlFault fault) {
      log.end(fault);
    } finally {
      if (!more) {
        close();
      }
    }
  }

  private boolean start(XmlInput.Opened input) throws IOException {
    text = input.characters();
    log.suspect(input.notXml());
    if (input.wrongDeclaration().isPresent()) {
      log.fault(
          new XmlFault(Place.START, input.wrongDeclaration().get(), "Correct the declaration."));
    }
    Rules rules = new Rules(input.encoding(), options.limits, options.externalEntities, log);
    steps =
        new Steps(
            new Inspector(text, Place.START, Inspector.Extent.DOCUMENT, rules, 0, Long.MAX_VALUE));
    return true;
  }

  /** The parser once it is open. */
  private final class Steps {
    private final Inspector inspector;
    private final XMLStreamReader2 reader;
    private final EventPump pump;
    private final SchemaCheck schemaCheck;
    private final boolean validatesDtd =
        options.validation != Validation.NEVER && options.schema == null;
    private boolean hasDtd;
    private boolean sawRoot;

    Steps(Inspector inspector) throws IOException {
      this.inspector = inspector;
      woodstox.factory().setProperty(XMLInputFactory.IS_VALIDATING, validatesDtd);
      woodstox
          .factory()
          .setXMLReporter(
              (message, type, about, location) -> {
                if (about instanceof XMLValidationProblem problem) {
                  report(problem);
                }
              });
      inspector.onDoctype(woodstox.parts()::checkDoctype);
      try {
        this.reader = woodstox.open(inspector);
      } catch (XMLStreamException e) {
        throw Woodstox.explain(e, Place.START);
      }
      reader.setValidationProblemHandler(this::report);
      this.pump = new EventPump(reader);
      this.schemaCheck =
          new SchemaCheck(
              new SkippedEntities(handler),
              options.limits,
              this::schemaFor,
              (messages, remedy) ->
                  log.invalid(new XmlFault(inspector.place(), SchemaCheck.text(messages), remedy)));
      handler.setDocumentLocator(inspector);
      handler.startDocument();
    }

    boolean next() throws IOException {
      try {
        int event = pump.pump(schemaCheck);
        if (event == XMLStreamConstants.DTD) {
          takeDtd();
        } else if (event == XMLStreamConstants.END_DOCUMENT) {
          schemaCheck.endDocument();
          return false;
        }
        return true;
      } catch (XMLValidationException e) {
        log.invalid(
            new XmlFault(inspector.place(), Woodstox.plain(String.valueOf(e.getMessage())), ""));
        return false;
      } catch (XMLStreamException e) {
        boolean inDoctype = !hasDtd && !sawRoot && !inspector.doctype().isEmpty();
        throw Woodstox.explain(
            e,
            inDoctype
                ? Woodstox.placeInDoctype(e, inspector.place(), inspector.handedOnBeforeDoctype())
                : inspector.place());
      } catch (Refusal refusal) {
        throw refusal.at(inspector.place());
      }
    }

    private void takeDtd() throws XMLStreamException {
      hasDtd = true;
      log.usePublicId(reader.getDTDInfo().getDTDPublicId());
      inspector.use(woodstox.entitiesAtDtd(reader));
      String unread = woodstox.parts().unread();
      if (validatesDtd && !unread.isEmpty()) {
        log.invalid(
            new XmlFault(
                inspector.place(),
                "the DTD " + unread + " cannot be had, so the document cannot be validated",
                "Put it beside the file, or name it in an XML catalog."));
      }
    }

    /** Against half a DTD everything is invalid, which says nothing. */
    private void report(XMLValidationProblem problem) {
      if (validatesDtd
          && !inspector.doctype().isEmpty()
          && woodstox.parts().unread().isEmpty()
          && problem.getSeverity() >= XMLValidationProblem.SEVERITY_ERROR) {
        log.invalid(new XmlFault(inspector.place(), Woodstox.plain(problem.getMessage()), ""));
      }
    }

    private Optional<ValidatorHandler> schemaFor(StartTag root) {
      sawRoot = true;
      if (options.validation == Validation.NEVER) {
        return Optional.empty();
      } else if (options.schema != null) {
        return Optional.of(Schemas.validatorOf(options.schema));
      } else if (options.schemas && Schemas.namesOne(root)) {
        return Optional.of(Schemas.validatorOfHints(resolver, options.fullSchemaChecking));
      } else if (options.validation == Validation.ALWAYS && !hasDtd) {
        log.invalid(
            new XmlFault(
                inspector.place(),
                "the document names no DTD or schema to be validated against",
                "Name one in it, or give a schema."));
      }
      return Optional.empty();
    }
  }

  /** Turns the inspector's stand-ins back into the entities that were left out. */
  private static final class SkippedEntities extends Forwarder {
    SkippedEntities(SaxHandler next) {
      super(next);
    }

    @Override
    public void processingInstruction(String target, String data) throws IOException {
      if (target.equals(Inspector.SKIPPED_ENTITY)) {
        skippedEntity(data);
      } else {
        super.processingInstruction(target, data);
      }
    }
  }
}
