package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.settings.KnownSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The generated parts of the manual. With {@code -Dmanual.write} they are written anew. */
class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));
  private static final Pattern GENERATED =
      Pattern.compile("(?s)(?<=<!-- generated -->\n).*(?=<!-- end -->)");

  @Test
  void thePageOfSettingsSaysWhatIsDeclared() throws IOException {
    hold(
        "settings.md",
        KnownSettings.ALL.stream()
            .map(
                setting ->
                    row(
                        "`" + setting.key() + "`",
                        setting.defaultText(),
                        setting.type().expected(),
                        setting.help()))
            .collect(
                joining("", "| Key | Default | Must be | Meaning |\n|---|---|---|---|\n", "")));
  }

  @Test
  void thePageOfCommandsSaysWhatIsDeclared() throws IOException {
    StringBuilder text = new StringBuilder();
    Map<String, String> seen = new HashMap<>();
    Spillway.commands(new Invocation(Map.of(), User.silentTerminal()))
        .getSubcommands()
        .values()
        .forEach(command -> describe(command, seen, text));
    hold("commands.md", text.toString());
  }

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      for (Path page :
          Stream.concat(docs, Stream.of(ROOT.resolve("README.md"), ROOT.resolve("CHANGELOG.md")))
              .filter(file -> file.toString().endsWith(".md"))
              .toList()) {
        for (MatchResult link :
            Pattern.compile("]\\(([^):#]*)(?:#([^)]*))?\\)")
                .matcher(Files.readString(page))
                .results()
                .toList()) {
          Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
          assertThat(target).as("%s", page).exists();
          if (link.group(2) != null) {
            assertThat(Files.readAllLines(target))
                .as("%s in %s", link.group(), page)
                .anyMatch(
                    line ->
                        line.toLowerCase(Locale.ROOT)
                            .replaceAll("[^\\w #-]", "")
                            .replace(' ', '-')
                            .matches("#+-" + link.group(2)));
          }
        }
      }
    }
  }

  @Test
  void everyMessageThatThePageOfTroublesQuotesIsInTheSource() throws IOException {
    StringBuilder source =
        new StringBuilder(Files.readString(ROOT.resolve("spillway")))
            .append(Files.readString(ROOT.resolve("deploy/bin/spillway")));
    for (String module :
        List.of(
            "common", "xml", "embedded", "ingest-worker", "indexer", "engine", "console", "cli")) {
      try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/main"))) {
        for (Path file :
            files.filter(each -> each.toString().matches(".*\\.(java|jte|sql)")).toList()) {
          source.append(Files.readString(file));
        }
      }
    }
    assertThat(
            Files.readAllLines(ROOT.resolve("docs/troubleshooting.md")).stream()
                .filter(line -> line.startsWith("| `"))
                .flatMap(
                    line -> Pattern.compile("`(.+?)`").matcher(line.split("\\|", -1)[1]).results())
                .map(quoted -> quoted.group(1)))
        .hasSizeGreaterThan(30)
        .filteredOn(message -> source.indexOf(message) < 0)
        .isEmpty();
  }

  private static void hold(String name, String generated) throws IOException {
    Path page = ROOT.resolve("docs").resolve(name);
    Matcher part = GENERATED.matcher(Files.readString(page));
    assertThat(part.find()).isTrue();
    if (Boolean.getBoolean("manual.write")) {
      Files.writeString(page, part.replaceFirst(Matcher.quoteReplacement(generated)));
    } else {
      assertThat(part.group())
          .as("%s is stale; run this test with -Dmanual.write", name)
          .isEqualTo(generated);
    }
  }

  /** An option that an earlier command has too is only named. */
  private static void describe(CommandLine command, Map<String, String> seen, StringBuilder text) {
    CommandSpec spec = command.getCommandSpec();
    String name = spec.qualifiedName().replaceFirst("spillway ", "");
    String parameters =
        spec.positionalParameters().stream()
            .map(
                each ->
                    " "
                        + (each.required() ? "%s" : "[%s]")
                            .formatted(each.paramLabel() + (each.isMultiValue() ? "…" : "")))
            .collect(joining());
    text.append(
            name.contains(" ")
                ? "\n**`" + name + parameters + "`**: "
                : "\n### `" + name + parameters + "`\n\n")
        .append(String.join(" ", spec.usageMessage().description()))
        .append('\n');
    if (!name.contains(" ")) {
      text.append(
          HelpPages.examplesOf(spec.qualifiedName()).stream()
              .collect(joining("\n", "\n```sh\n", "\n```\n")));
    }
    StringBuilder rows = new StringBuilder();
    Map<String, List<String>> shared = new LinkedHashMap<>();
    for (ArgSpec argument : spec.args()) {
      String help = String.join(" ", argument.description());
      if (argument instanceof OptionSpec option && !option.hidden() && !option.inherited()) {
        String first = seen.putIfAbsent(option.longestName() + help, name);
        if (first == null) {
          rows.append(
              row(
                  "`"
                      + option.longestName()
                      + (option.arity().max() > 0 ? " " + option.paramLabel() : "")
                      + "`",
                  help));
        } else {
          shared
              .computeIfAbsent(first, unused -> new ArrayList<>())
              .add("`" + option.longestName() + "`");
        }
      }
    }
    shared.forEach(
        (first, options) ->
            rows.append(row(String.join(", ", options), "As for `" + first + "`.")));
    text.append(rows.isEmpty() ? "" : "\n| Option | Meaning |\n|---|---|\n" + rows);
    command.getSubcommands().values().forEach(inner -> describe(inner, seen, text));
  }

  private static String row(String... cells) {
    return Stream.of(cells)
        .map(cell -> cell.replace("|", "\\|"))
        .collect(joining(" | ", "| ", " |\n"));
  }
}
