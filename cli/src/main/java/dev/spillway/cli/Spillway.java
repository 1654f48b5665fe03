package dev.spillway.cli;

import dev.spillway.cli.command.BackupCommands;
import dev.spillway.cli.command.BlobsCommand;
import dev.spillway.cli.command.CategoryCommands;
import dev.spillway.cli.command.CheckCommand;
import dev.spillway.cli.command.CompletionCommand;
import dev.spillway.cli.command.ConfigCommand;
import dev.spillway.cli.command.ExportCommand;
import dev.spillway.cli.command.FeedsCommand;
import dev.spillway.cli.command.IndexCommand;
import dev.spillway.cli.command.InferCommand;
import dev.spillway.cli.command.InfoCommand;
import dev.spillway.cli.command.JobsCommand;
import dev.spillway.cli.command.LoadCommand;
import dev.spillway.cli.command.MappingsCommand;
import dev.spillway.cli.command.NodeCategoriesCommand;
import dev.spillway.cli.command.NodeCommand;
import dev.spillway.cli.command.NodeVersionsCommand;
import dev.spillway.cli.command.PreviewCommand;
import dev.spillway.cli.command.RejectsCommand;
import dev.spillway.cli.command.ReplayCommand;
import dev.spillway.cli.command.RoleCommands;
import dev.spillway.cli.command.ScheduleCommand;
import dev.spillway.cli.command.SearchCommand;
import dev.spillway.cli.command.SqlCommand;
import dev.spillway.cli.command.SubmitCommand;
import dev.spillway.cli.command.WatchCommand;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.home.Release;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.indexer.database.SqlErrors;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line. */
@Command(
    name = "spillway",
    description = "Loads XML of any size into PostgreSQL, through Kafka, exactly once.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Start with:  spillway load FILE --feed NAME",
      "spillway COMMAND --help shows a command's options, and examples.",
      "",
      "Exit status: 0 all went well; 1 failed; 2 wrong usage, setting or mapping;",
      "3 finished, with rejects."
    })
public final class Spillway {
  private final Invocation invocation;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show a stack trace with an error.")
  boolean verbose;

  private Spillway(Invocation invocation) {
    this.invocation = invocation;
  }

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      scope = ScopeType.INHERIT,
      description = "Override a setting for this command.")
  void set(Map<String, String> flags) {
    invocation.override(flags);
  }

  public static void main(String[] arguments) {
    Terminal terminal =
        new Terminal(
            new FileOutputStream(FileDescriptor.out),
            new FileOutputStream(FileDescriptor.err),
            Boolean.getBoolean("spillway.terminal"));
    Invocation invocation = new Invocation(System.getenv(), terminal);
    AtomicBoolean ended = new AtomicBoolean();
    Runnable onSignal =
        () -> {
          // For a standing process a signal is the usual end, and no failure.
          boolean asIntended = !ended.get() && invocation.isStanding();
          invocation.abandon();
          if (asIntended) {
            Runtime.getRuntime().halt(ExitStatus.OK);
          }
        };
    Runtime.getRuntime().addShutdownHook(new Thread(onSignal, "shutdown"));
    int status = run(invocation, arguments);
    ended.set(true);
    System.exit(status);
  }

  /** Runs a command to its end, and returns its exit status. */
  public static int run(Invocation invocation, String... arguments) {
    Spillway root = new Spillway(invocation);
    Terminal terminal = invocation.terminal();
    CommandLine line =
        withCommands(new CommandLine(root), invocation, arguments)
            // "@sku" is a path, not a file of arguments.
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setOut(new PrintWriter(terminal.out()))
            .setParameterExceptionHandler((wrong, unused) -> explainUsage(wrong, terminal))
            .setExecutionExceptionHandler((thrown, unused, parsed) -> root.explain(thrown));
    line.getCommandSpec().version("spillway " + Release.VERSION);
    int status;
    try (invocation) {
      status = line.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
      terminal.out().flush();
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      status = root.explain(e);
    }
    return status;
  }

  /** All commands, to be described and not run. */
  static CommandLine commands(Invocation invocation) {
    return withCommands(new CommandLine(new Spillway(invocation)), invocation);
  }

  /** Reading a command's options takes time, so one that is named first is the only one added. */
  private static CommandLine withCommands(
      CommandLine line, Invocation invocation, String... arguments) {
    Map<String, Map<String, Function<Invocation, Object>>> tasks = tasks();
    Map<String, Function<Invocation, Object>> commands = new LinkedHashMap<>();
    tasks.values().forEach(commands::putAll);
    if (arguments.length > 0 && commands.containsKey(arguments[0])) {
      commands.keySet().retainAll(Set.of(arguments[0]));
    }
    commands.forEach((name, command) -> line.addSubcommand(name, command.apply(invocation)));
    Optional.ofNullable(line.getSubcommands().get("node"))
        .ifPresent(
            node ->
                node.addSubcommand(new NodeCategoriesCommand(invocation))
                    .addSubcommand(new NodeVersionsCommand(invocation)));
    Map<String, List<String>> names = new LinkedHashMap<>();
    tasks.forEach(
        (task, its) ->
            names.put(task, its.keySet().stream().filter(commands::containsKey).toList()));
    HelpPages.addTo(line, names);
    return line;
  }

  /** The commands by what they are for, the everyday ones first. */
  private static Map<String, Map<String, Function<Invocation, Object>>> tasks() {
    Map<String, Map<String, Function<Invocation, Object>>> tasks = new LinkedHashMap<>();
    Function<String, Map<String, Function<Invocation, Object>>> task =
        title -> tasks.computeIfAbsent(title, unused -> new LinkedHashMap<>());

    var everyday = task.apply("Everyday");
    everyday.put("load", LoadCommand::new);
    everyday.put("sql", SqlCommand::new);
    everyday.put("feeds", FeedsCommand::new);
    everyday.put("jobs", JobsCommand::new);
    everyday.put("up", RoleCommands.Up::new);

    var files = task.apply("Try a file, and mend bad records");
    files.put("preview", PreviewCommand::new);
    files.put("infer", InferCommand::new);
    files.put("check", CheckCommand::new);
    files.put("rejects", RejectsCommand::new);
    files.put("replay", ReplayCommand::new);

    var unattended = task.apply("Load unattended");
    unattended.put("schedule", ScheduleCommand::new);
    unattended.put("watch", WatchCommand::new);
    unattended.put("submit", SubmitCommand::new);
    unattended.put("mappings", MappingsCommand::new);

    var data = task.apply("Work with what is loaded");
    data.put("search", SearchCommand::new);
    data.put("export", ExportCommand::new);
    data.put("node", NodeCommand::new);
    data.put("categories", CategoryCommands.Listing::new);
    data.put("index", IndexCommand::new);
    data.put("drop", CategoryCommands.Drop::new);

    var cluster = task.apply("Run a cluster");
    cluster.put("worker", RoleCommands.WorkerRole::new);
    cluster.put("indexer", RoleCommands.IndexerRole::new);
    cluster.put("console", RoleCommands.ConsoleRole::new);

    var upkeep = task.apply("Set up and look after");
    upkeep.put("config", ConfigCommand::new);
    upkeep.put("info", InfoCommand::new);
    upkeep.put("backup", BackupCommands.Write::new);
    upkeep.put("restore", BackupCommands.Read::new);
    upkeep.put("blobs", BlobsCommand::new);
    upkeep.put("completion", own -> new CompletionCommand(own, () -> commands(own)));
    return tasks;
  }

  private static int explainUsage(ParameterException wrong, Terminal terminal) {
    terminal.warn(Failure.reason(wrong));
    if (wrong instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      terminal.warn("Did you mean " + unmatched.getSuggestions().get(0) + "?");
    }
    terminal.warn("See " + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help.");
    return ExitStatus.USAGE;
  }

  private int explain(Throwable thrown) {
    Terminal terminal = invocation.terminal();
    if (terminal.outputIsClosed()) {
      return ExitStatus.OK; // As in "spillway preview big.xml | head".
    } else if (thrown instanceof OutOfMemoryError) {
      terminal.warn("Java ran out of memory.\nGive it more, as in JAVA_OPTS=-Xmx2g.");
    } else if (thrown instanceof Failure
        || thrown instanceof UnreadableMessage
        || thrown instanceof IOException
        || thrown instanceof UncheckedIOException) {
      terminal.warn(Failure.reason(thrown));
    } else if (thrown instanceof KafkaException) {
      terminal.warn("Kafka failed: " + Failure.reason(thrown));
    } else if (SqlErrors.passes(thrown)) {
      terminal.warn("PostgreSQL failed: " + SqlErrors.message(thrown));
    } else {
      terminal.warn(
          "Spillway failed unexpectedly: "
              + Phrases.oneLine(thrown.toString())
              + "\nRun it again with --verbose to see where.");
    }
    if (verbose) {
      StringWriter trace = new StringWriter();
      thrown.printStackTrace(new PrintWriter(trace));
      terminal.warn(trace.toString());
    }
    return ExitStatus.of(thrown);
  }
}
