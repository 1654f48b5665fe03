package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Progress;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.context.Stores;
import dev.spillway.engine.job.NamedSources;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.ingest.mapping.SchemaFiles;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.Checker;
import dev.spillway.xml.ParseError;
import dev.spillway.xml.ParseResult;
import dev.spillway.xml.Validation;
import dev.spillway.xml.XmlInput;
import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import javax.xml.validation.Schema;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway check}. */
@Command(
    name = "check",
    description = "Check that files are strictly well-formed XML and, on request, valid.",
    sortOptions = false)
public final class CheckCommand implements Callable<Integer> {
  /** Showing an error's line means reading the source up to it again. */
  private static final long BYTES_FOR_EXCERPTS = 64 << 20;

  private final Invocation invocation;

  @Parameters(paramLabel = "SOURCE", arity = "1..*", description = "What load takes.")
  List<String> sources = new ArrayList<>();

  @Option(
      names = "--validate",
      paramLabel = "WHEN",
      description =
          "Against the DTD or schema that a file names: never (the default), auto or always.")
  Validation validation = Validation.NEVER;

  @Option(names = "--xsd", paramLabel = "FILE", description = "Validate against this schema.")
  @Nullable Path xsd;

  @Option(names = "--json", description = "Print one JSON object for each source.")
  boolean json;

  public CheckCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Stores stores = invocation.engine().stores();
    Optional<Schema> schema =
        Optional.ofNullable(xsd).map(file -> SchemaFiles.compile(file, stores.catalogs()));
    boolean allOk = true;
    for (String named : sources) {
      try {
        for (Found file : sources().find(List.of(named), invocation.terminal()::warn)) {
          allOk &= checkAll(file, stores, schema);
        }
      } catch (Failure e) {
        allOk &= printUnreadable(Locations.shown(named), e);
      }
    }
    return ExitStatus.of(!allOk, false);
  }

  private NamedSources sources() {
    return new NamedSources(invocation.engine(), Sources.Trust.OWN);
  }

  /** Checks a file, or each member of an archive. */
  private boolean checkAll(Found file, Stores stores, Optional<Schema> schema) throws IOException {
    List<Source> members;
    try {
      members = sources().open(file, invocation.terminal()::warn);
    } catch (Failure e) {
      return printUnreadable(file.name(), e);
    }
    boolean allOk = true;
    for (Source source : members) {
      ParseResult result;
      try (source) {
        result = withExcerpts(check(stores.reading(source, null, Set.of()), schema), source);
      } catch (IOException | Failure e) {
        allOk &= printUnreadable(source.name(), e);
        continue;
      }
      print(source.name(), result);
      allOk &= result.ok();
    }
    return allOk;
  }

  /** Returns false, as the verdict. */
  private boolean printUnreadable(String name, Exception why) throws IOException {
    XmlFault fault = new XmlFault(Place.START, Failure.reason(why).replace(name + ": ", ""), "");
    print(name, new ParseResult(List.of(new ParseError(ParseError.Type.FATAL, fault, "", name))));
    return false;
  }

  private ParseResult check(Reading reading, Optional<Schema> schema) throws IOException {
    ReadOptions options = reading.options();
    Checker checker =
        new Checker()
            .validation(validation)
            .exitOnFirstFatalError(false)
            .limits(options.limits())
            .entityResolver(options.resolver())
            .externalEntities(options.externalEntities());
    schema.ifPresent(checker::schema);
    Progress progress = new Progress(invocation.terminal(), "Checking", reading.source().size());
    return checker.check(
        XmlInput.of(Content.open(reading.source(), progress.adding()), reading.source().name()));
  }

  private ParseResult withExcerpts(ParseResult result, Source source) {
    List<ParseError> shown = new ArrayList<>(result.problems());
    long count =
        json
            ? 0
            : Math.min(shown.size(), Math.max(1, BYTES_FOR_EXCERPTS / Math.max(1, source.size())));
    for (int i = 0; i < count; i++) {
      ParseError error = shown.get(i);
      try (InputStream content = Content.open(source, bytes -> {})) {
        shown.set(
            i,
            new ParseError(
                error.type(),
                error.fault().showing(new EncodedInput(content, null).characters(), Place.START),
                error.publicId(),
                error.systemId()));
      } catch (IOException unreadable) {
        break; // The error says so, and does without its line.
      }
    }
    return new ParseResult(shown);
  }

  private void print(String name, ParseResult result) throws IOException {
    Terminal terminal = invocation.terminal();
    if (json) {
      new JsonLines(terminal.out())
          .line(
              Json.object(
                  "source",
                  name,
                  "ok",
                  result.ok(),
                  "errors",
                  result.problems().stream()
                      .map(
                          error ->
                              Json.object(
                                  "type",
                                  error.type().label(),
                                  "message",
                                  error.fault().getMessage(),
                                  "line",
                                  error.fault().place().line(),
                                  "column",
                                  error.fault().place().column()))
                      .toList()));
      return;
    }
    for (ParseError error : result.problems()) {
      String described = error.fault().describe(name);
      terminal.warn(
          error.type() == ParseError.Type.WARNING
              ? described.replaceFirst("(:[0-9]+:[0-9]+: )", "$1warning: ")
              : described);
    }
    terminal.say(
        Phrases.oneLine(name)
            + ": "
            + (result.ok() ? "ok" : Phrases.count(result.errorCount(), "error")));
  }
}
