package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Found;
import java.io.IOException;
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
          "What load takes, where the workers may read it (sources.allow). Of two, the later wins.")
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
    JobRequest.Sync sync = syncOptions.check();
    Stores stores = new Stores(invocation);
    Optional<MappingText> mapping = options.check(invocation, stores, true).map(Registry::portable);
    List<String> locations = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      locations.addAll(locate(sources.get(i), i == sources.size() - 1, stores));
    }
    if (sync != JobRequest.Sync.NO && locations.size() > 1) {
      throw Failure.usage(
          "submit --sync takes one source, since it does not wait to see that all have loaded\nFor several, use load --sync or a schedule.");
    }
    Kafka kafka = invocation.services().kafka();
    Terminal terminal = invocation.terminal();
    for (Ticket job :
        new IngestTopic(kafka)
            .submit(
                locations.stream()
                    .map(location -> options.request(location, mapping, sync))
                    .toList())) {
      String id = job.id();
      if (json) {
        terminal.sayJson(Json.object("job", id));
      } else {
        terminal.say(id);
      }
    }
    JobsCommand.warnIfIdle(kafka, terminal);
    return ExitStatus.OK;
  }

  /**
   * What a worker lists takes its places in the order only then, so all but a last URL is listed
   * here if it can be. A stream waits in the blob store.
   */
  private List<String> locate(String source, boolean last, Stores stores)
      throws IOException, InterruptedException {
    if (source.equals(Locations.STANDARD_INPUT)) {
      invocation
          .services()
          .kafka(); // Nothing refers to the blob until its job is submitted, so that must follow at
      // once.
      return List.of(stores.blobs().put(invocation.input()).toUrl());
    } else if (Locations.isRemote(Locations.withoutSecret(source)) && last) {
      return List.of(source);
    }
    List<Found> files;
    try {
      files = stores.named().find(List.of(source));
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.INPUT) {
        throw e;
      }
      invocation.terminal().warn(e.getMessage().replaceFirst(": ", ": warning: on this machine, "));
      return List.of(
          Locations.isRemote(source)
              ? source
              : FileSource.absolute(Locations.pathOf(source)).toString());
    }
    List<String> locations = new ArrayList<>();
    for (Found file : files) {
      locations.addAll(stores.sources().jobsOf(file, invocation.terminal()::warn));
    }
    return locations;
  }
}
