package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.QueryPrinter;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.query.UserQuery;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway sql}. */
@Command(name = "sql", description = "Run SQL on the database.", sortOptions = false)
public final class SqlCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(paramLabel = "QUERY", description = "One or more statements.")
  String query = "";

  @Option(
      names = "--csv",
      description = "Print CSV. Text that a spreadsheet would run gets a leading apostrophe.")
  boolean csv;

  @Option(names = "--json", description = "Print one JSON object for each row.")
  boolean json;

  public SqlCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    if (csv && json) {
      throw Failure.usage("choose one of --csv and --json");
    }
    QueryPrinter.Format format =
        csv ? QueryPrinter.Format.CSV : json ? QueryPrinter.Format.JSON : QueryPrinter.Format.TABLE;
    new UserQuery(invocation.engine().database())
        .run(query, new QueryPrinter(invocation.terminal(), format));
    return ExitStatus.OK;
  }
}
