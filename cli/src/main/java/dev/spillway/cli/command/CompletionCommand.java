package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code spillway completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and options in bash and zsh.")
public final class CompletionCommand implements Callable<Integer> {
  private final Invocation invocation;
  private final Supplier<CommandLine> commands;

  public CompletionCommand(Invocation invocation, Supplier<CommandLine> commands) {
    this.invocation = invocation;
    this.commands = commands;
  }

  @Override
  public Integer call() throws IOException {
    invocation.terminal().say(AutoComplete.bash("spillway", commands.get()));
    return ExitStatus.OK;
  }
}
