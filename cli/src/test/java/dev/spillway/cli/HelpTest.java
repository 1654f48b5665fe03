package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.cli.process.Invocation;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** What {@code --help} prints. */
class HelpTest {
  private static CommandLine commands() {
    return Spillway.commands(new Invocation(Map.of(), User.silentTerminal()))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true);
  }

  private static Stream<CommandLine> below(CommandLine command) {
    return command.getSubcommands().values().stream()
        .flatMap(inner -> Stream.concat(Stream.of(inner), below(inner)));
  }

  @Test
  void everyCommandIsUnderATaskAndTheEverydayOnesComeFirst(@TempDir Path folder) {
    String help = new User(folder).ok("--help").out();
    assertThat(help)
        .containsSubsequence("\nEveryday:\n  load ", "\n  sql ", "\nRun a cluster:\n  worker ");
    assertThat(commands().getSubcommands().keySet())
        .allSatisfy(name -> assertThat(help).containsOnlyOnce("\n  " + name + " "));
  }

  @Test
  void everyCommandShowsAnExampleThatItAccepts() {
    CommandLine parser = commands();
    for (CommandLine command : below(parser).toList()) {
      String name = command.getCommandSpec().qualifiedName();
      List<String> examples = HelpPages.examplesOf(name);
      assertThat(examples).as(name).isNotEmpty();
      assertThat(command.getUsageMessage()).contains(examples);
      for (String example : command.getSubcommands().isEmpty() ? examples : List.<String>of()) {
        parser.parseArgs(User.arguments(example.replaceFirst(" > .*", "")));
      }
    }
  }
}
