package dev.spillway.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.backup.Backup;
import dev.spillway.indexer.backup.Restore;
import dev.spillway.indexer.upkeep.ClusterSettings;
import dev.spillway.ingest.source.Locations;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spillway backup} and {@code restore}. */
public final class BackupCommands {
  private BackupCommands() {}

  /** {@code spillway backup}. */
  @Command(
      name = "backup",
      description =
          "Write the database to standard output, as SQL. Blobs and registered mappings are not in it.")
  public static final class Write implements Callable<Integer> {
    private final Invocation invocation;

    public Write(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException {
      long nodes =
          new Backup(invocation.engine().database())
              .write(new BufferedOutputStream(invocation.terminal().bytesOut(), 1 << 16));
      invocation.terminal().warn("Wrote " + Phrases.count(nodes, "node") + ".");
      return ExitStatus.OK;
    }
  }

  /** {@code spillway restore}. */
  @Command(
      name = "restore",
      description =
          "Put a backup into a new home or database, all or nothing. Its SQL is run, so it must be your own.")
  public static final class Read implements Callable<Integer> {
    private final Invocation invocation;

    @Parameters(paramLabel = "FILE", description = "What backup wrote, or - for standard input.")
    String file = "";

    public Read(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException {
      try (InputStream content =
          file.equals(Locations.STANDARD_INPUT)
              ? invocation.input()
              : Files.newInputStream(Path.of(file))) {
        ClusterSettings settings = new ClusterSettings(invocation.engine().database());
        Map<String, String> before = settings.all();
        long nodes =
            new Restore(
                    invocation.engine().database(),
                    text -> invocation.terminal().warn("warning: " + text))
                .read(new InputStreamReader(content, UTF_8.newDecoder()));
        publish(settings, before);
        invocation.terminal().say("Restored " + Phrases.count(nodes, "node") + ".");
      } catch (CharacterCodingException e) {
        throw Failure.input(
            file + ": this is not UTF-8 text\nIf it is compressed, unpack it first.");
      }
      return ExitStatus.OK;
    }

    /**
     * Workers may start before any indexer does. Kafka is needed only if there are or were such
     * settings.
     */
    private void publish(ClusterSettings settings, Map<String, String> before) {
      Map<String, String> now = settings.all();
      before.forEach(
          (key, value) -> {
            if (!value.equals(now.get(key))) {
              invocation
                  .terminal()
                  .warn(
                      "warning: the cluster's settings are now the backup's, so "
                          + key
                          + " is no longer "
                          + Phrases.quote(value));
            }
          });
      try {
        if (!now.isEmpty() || !before.isEmpty()) {
          settings.publish(invocation.engine().control());
        }
      } catch (Failure | KafkaException e) {
        invocation
            .terminal()
            .warn(
                "warning: workers get the cluster's settings only once an indexer runs: "
                    + Failure.reason(e));
      }
    }
  }
}
