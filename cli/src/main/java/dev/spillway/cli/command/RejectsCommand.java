package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Reject;
import dev.spillway.common.wire.WireReader;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.ingest.plan.Checkpoints;
import java.io.IOException;
import java.io.Writer;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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
  public Integer call() throws IOException, InterruptedException {
    Jobs jobs = new Jobs(invocation.services().database());
    String source = jobs.require(id).source();
    Writer out = invocation.terminal().out();
    jobs.forEachReject(
        id,
        reject -> {
          if (json) {
            new JsonLines(out)
                .line(
                    Json.object(
                        "source",
                        source,
                        "line",
                        reject.line(),
                        "column",
                        reject.column(),
                        "message",
                        reject.message(),
                        "xml",
                        xmlOf(reject)));
          } else {
            out.append(reject.describe(Phrases.oneLine(source))).append('\n');
          }
        });
    return ExitStatus.OK;
  }

  /**
   * For reading only: a byte that is not valid shows as U+FFFD. The table has the bytes themselves.
   */
  private static @Nullable String xmlOf(Reject reject) {
    return reject.xml().length() == 0
        ? null
        : new String(
            reject.xml().toArray(),
            Checkpoints.read(new WireReader(reject.context().toArray()))
                .prolog()
                .encoding()
                .scanned());
  }
}
