package dev.spillway.cli.command;

import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.Roles;
import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code spillway watch}. */
@Command(
    name = "watch",
    description =
        "Load each file that arrives in a folder, and move it to done/ or failed/ there, until stopped.",
    sortOptions = false)
public final class WatchCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(paramLabel = "DIR", description = "The folder. Those inside it are left alone.")
  Path folder = Path.of("");

  @Mixin ReadingOptions options = new ReadingOptions();

  @Mixin CautionOptions cautionOptions = new CautionOptions();

  public WatchCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!Files.isDirectory(folder)) {
      throw Failure.usage("there is no folder " + folder);
    }
    return new Roles(invocation, Set.of())
        .run(new Roles.Watched(folder, options.forWatch(invocation, cautionOptions.caution())));
  }
}
