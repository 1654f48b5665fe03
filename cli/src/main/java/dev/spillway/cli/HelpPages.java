package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_FOOTER_HEADING;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Help;

/** Adds to what {@code --help} prints: the commands by task, and examples for each command. */
final class HelpPages {
  /** So many examples stand for a command that has others below it. */
  private static final int MOST_EXAMPLES = 4;

  private HelpPages() {}

  /** Takes the names of the commands for each task. Nothing is read until help is asked for. */
  static void addTo(CommandLine root, Map<String, List<String>> tasks) {
    root.getHelpSectionMap().put(SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
    root.getHelpSectionMap().put(SECTION_KEY_COMMAND_LIST, help -> byTask(help, tasks));
    root.getSubcommands().values().forEach(HelpPages::addExamples);
  }

  /** Those that start with a command's whole name, such as "spillway jobs undo". */
  static List<String> examplesOf(String command) {
    try (InputStream text = requireNonNull(HelpPages.class.getResourceAsStream("examples.txt"))) {
      return new String(text.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> (line + " ").startsWith(command + " "))
          .limit(MOST_EXAMPLES)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void addExamples(CommandLine command) {
    command
        .getHelpSectionMap()
        .put(
            SECTION_KEY_FOOTER_HEADING,
            help -> {
              List<String> examples = examplesOf(help.commandSpec().qualifiedName());
              return examples.stream()
                  .collect(
                      joining(
                          "\n  ",
                          examples.size() == 1 ? "\nExample:\n  " : "\nExamples:\n  ",
                          "\n"));
            });
    command.getSubcommands().values().forEach(HelpPages::addExamples);
  }

  private static String byTask(Help help, Map<String, List<String>> tasks) {
    StringBuilder text = new StringBuilder();
    tasks.forEach(
        (task, names) -> {
          Help.TextTable table =
              Help.TextTable.forColumns(
                  help.colorScheme(),
                  new Help.Column(14, 2, Help.Column.Overflow.SPAN),
                  new Help.Column(
                      help.commandSpec().usageMessage().width() - 14,
                      0,
                      Help.Column.Overflow.WRAP));
          table.indentWrappedLines = 0;
          for (String name : names) {
            String description =
                String.join(
                    " ",
                    requireNonNull(help.subcommands().get(name))
                        .commandSpec()
                        .usageMessage()
                        .description());
            table.addRowValues(name, description.replaceFirst("(?<=\\.) .*", ""));
          }
          text.append('\n').append(task).append(":\n").append(table);
        });
    return text.toString();
  }
}
