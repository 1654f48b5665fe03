package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JsonLines;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.FileSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway submit}. */
@Command(
    name = "submit",
    description = "Put jobs on the ingest topic for the workers, print their ids, and return.",
    sortOptions = false)
public final class SubmitCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description =
          "XML files, where the workers may read them (sources.allow). Of two, the later wins.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--json", description = "Print one JSON object for each job.")
  boolean json;

  @Mixin SyncOptions syncOptions = new SyncOptions();

  public SubmitCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobRequest.Sync sync = syncOptions.check(sources.size());
    Optional<MappingText> mapping =
        options.check(invocation, new Stores(invocation), true).map(Registry::portable);
    Kafka kafka = invocation.services().kafka();
    Terminal terminal = invocation.terminal();
    for (String source : sources) {
      String id =
          new IngestTopic(kafka).submit(options.request(locate(source), mapping, sync)).id();
      if (json) {
        new JsonLines(terminal.out()).line(JsonLines.object("job", id));
        terminal.out().flush();
      } else {
        terminal.say(id);
      }
    }
    JobsCommand.warnIfIdle(kafka, terminal);
    return ExitStatus.OK;
  }

  /** The file may be on the workers' machines alone. */
  private String locate(String source) throws IOException {
    if (AllowList.isUrl(source)) {
      if (!AllowList.shown(source).equals(Phrases.oneLine(source))) {
        throw Failure.usage(
            AllowList.shown(source)
                + ": a user or query in a URL would be stored in Kafka, and may be a secret");
      }
      return source;
    } else if (!Files.exists(Path.of(source))) {
      invocation.terminal().warn(source + ": warning: there is no such file on this machine");
    }
    return FileSource.absolute(Path.of(source)).toString();
  }
}
