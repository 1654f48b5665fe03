package dev.spillway.xml;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.Verdicts;
import dev.spillway.xml.option.Repair;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the errors of one parse, and decides when it has had enough. */
final class ErrorLog implements Verdicts {
  private static final int MOST_ERRORS = 1000;

  private final ParserOptions<?> options;
  private final String source;
  private final List<ParseError> problems = new ArrayList<>();
  private final Set<String> skipped = new HashSet<>();
  private Optional<XmlFault> notXml = Optional.empty();
  private String publicId = "";
  private boolean stopped;

  ErrorLog(ParserOptions<?> options, String source) {
    this.options = options;
    this.source = source;
  }

  /** Sets what to say in place of the first fatal error, which then ends the parse. */
  void suspect(Optional<XmlFault> what) {
    notXml = what;
  }

  void usePublicId(@Nullable String id) {
    publicId = requireNonNullElse(id, "");
  }

  boolean isStopped() {
    return stopped;
  }

  ParseResult result() {
    return new ParseResult(List.copyOf(problems));
  }

  void warning(XmlFault fault) {
    add(ParseError.Type.WARNING, fault);
  }

  void invalid(XmlFault fault) {
    add(options.validationErrorsFatal ? ParseError.Type.FATAL : ParseError.Type.ERROR, fault);
  }

  /** Takes a fault that cannot be read past. */
  void end(XmlFault fault) {
    add(ParseError.Type.FATAL, notXml.orElse(fault));
    stopped = true;
  }

  @Override
  public void fault(XmlFault fault) throws XmlFault {
    if (options.exitOnFirstFatalError || notXml.isPresent() || stopped) {
      throw fault;
    }
    add(ParseError.Type.FATAL, fault);
  }

  @Override
  public boolean repairs(Repair repair) {
    return false;
  }

  @Override
  public boolean skips(String entity, XmlFault why) {
    if (skipped.size() < MOST_ERRORS / 10 && skipped.add(entity)) {
      if (options.validation == Validation.NEVER || options.schema != null) {
        warning(why);
      } else {
        invalid(why);
      }
    }
    return true;
  }

  private void add(ParseError.Type type, XmlFault fault) {
    if (stopped) {
      return;
    }
    problems.add(new ParseError(type, fault, publicId, source));
    stopped = type == ParseError.Type.FATAL && options.exitOnFirstFatalError;
    if (problems.size() == MOST_ERRORS && !stopped) {
      problems.add(
          new ParseError(
              ParseError.Type.FATAL,
              new XmlFault(
                  fault.place(), "the parse ends here, after " + MOST_ERRORS + " errors", ""),
              publicId,
              source));
      stopped = true;
    }
  }
}
