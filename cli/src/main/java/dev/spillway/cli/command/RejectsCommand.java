package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.RejectText;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.json.JsonLines;
import java.io.IOException;
import java.io.Writer;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway rejects}. */
@Command(name = "rejects", description = "Show a job's rejects, in document order.")
public final class RejectsCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(paramLabel = "JOB", description = "The job's id.")
  String id = "";

  @Option(names = "--json", description = "Print one JSON object for each, with its XML.")
  boolean json;

  public RejectsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Database database = invocation.engine().database();
    Jobs jobs = new Jobs(database);
    JobStatus job = jobs.require(id);
    String source = job.source();
    Writer out = invocation.terminal().out();
    new Rejects(database)
        .forEach(
            id,
            reject -> {
              if (json) {
                new JsonLines(out)
                    .line(Rejects.toJson(source, reject, RejectText.of(reject).xml()));
              } else {
                out.append(reject.describe(Phrases.oneLine(source))).append('\n');
              }
            });
    out.flush();
    jobs.replaysOf(job).stream()
        .findFirst()
        .ifPresent(
            replay ->
                invocation
                    .terminal()
                    .warn(
                        "These were last replayed by job "
                            + replay.id()
                            + ", which is "
                            + replay.state().label()
                            + replay.counts().describe()
                            + "."));
    return ExitStatus.OK;
  }
}
