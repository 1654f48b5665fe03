package dev.spillway.cli;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.console.server.WebConsole;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.ingest.request.RequestJson;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * All that a user can write in a script, a file of settings, a request or a mapping, one a line, as
 * the Spillway on the class path declares it. Run with a release's jars, it prints that release's
 * {@code surface.txt}.
 */
final class Surface {
  private static final String UNKNOWN = "zzzzzzzzzzzz";
  private static final Pattern CHOICES = Pattern.compile("The choices are: (.*)\\.");

  /** For each place in a mapping, one with an unknown word there, whose refusal names the known. */
  private static final Map<String, String> PLACES =
      Map.ofEntries(
          Map.entry("top", "{%s: x}"),
          Map.entry("validate", "{records: [{path: a, category: a}], validate: {%s: x}}"),
          Map.entry("entry", entry("%s: x")),
          Map.entry("action", entry("action: %s")),
          Map.entry("extended_data", entry("extended_data: %s")),
          Map.entry("mapper", "{records: [{path: a, mapper: %s}]}"),
          Map.entry("attribute", entry("attributes: {a: {%s: x}}")),
          Map.entry("type", entry("attributes: {a: {path: a, type: %s}}")),
          Map.entry("encoding", entry("attributes: {a: {path: a, type: file, encoding: %s}}")),
          Map.entry("transform", entry("attributes: {a: {path: a, transform: %s}}")),
          Map.entry("set", entry("attributes: {a: {each: a, %s: x}}")),
          Map.entry("properties", entry("properties: {%s: x}")),
          Map.entry("property", entry("properties: {url: {%s: x}}")),
          Map.entry("versions", entry("properties: {versions: {each: a, attributes: {%s: x}}}")));

  private final SortedSet<String> lines = new TreeSet<>();

  private Surface() {}

  public static void main(String[] arguments) {
    lines().forEach(System.out::println);
  }

  static SortedSet<String> lines() {
    Surface surface = new Surface();
    SortedSet<String> lines = surface.lines;
    surface.addCommand(
        "spillway", Spillway.commands(new Invocation(Map.of(), User.silentTerminal())));
    KnownSettings.ALL.forEach(
        setting -> lines.add("setting " + setting.key() + " " + setting.variable()));
    WebConsole.routes(null, null)
        .forEach(
            route ->
                lines.add(
                    "route " + route.method() + " " + route.path().replaceAll("\\{\\w+}", "{}")));
    ReadyMappings.NAMES.forEach(name -> lines.add("ready-mapping " + name));
    surface.addChoices("request", () -> RequestJson.read("{\"" + UNKNOWN + "\": 1}", ""));
    PLACES.forEach(
        (place, mapping) ->
            surface.addChoices(
                "mapping " + place, () -> MappingReader.parse(place, mapping.formatted(UNKNOWN))));
    return lines;
  }

  private static String entry(String rest) {
    return "{records: [{path: a, category: a, " + rest + "}]}";
  }

  private void addCommand(String name, CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    lines.add("command " + name);
    spec.positionalParameters()
        .forEach(
            each ->
                lines.add("parameter " + name + " at " + each.index() + " takes " + each.arity()));
    for (OptionSpec option : spec.options()) {
      for (String flag : option.names()) {
        String line = "flag " + name + " " + flag;
        lines.add(
            line
                + (option.arity().min() > 0 ? " VALUE" : "")
                + (option.required() ? " required" : ""));
        if (option.completionCandidates() != null) {
          option
              .completionCandidates()
              .forEach(value -> lines.add(line + "=" + value.toLowerCase(Locale.ROOT)));
        }
      }
    }
    command.getSubcommands().forEach((word, inner) -> addCommand(name + " " + word, inner));
  }

  private void addChoices(String place, Runnable refused) {
    try {
      refused.run();
    } catch (Failure e) {
      Matcher choices = CHOICES.matcher(e.getMessage());
      if (!choices.find()) {
        throw e;
      }
      Pattern.compile(", ")
          .splitAsStream(choices.group(1))
          .forEach(word -> lines.add(place + " " + word));
    }
  }
}
