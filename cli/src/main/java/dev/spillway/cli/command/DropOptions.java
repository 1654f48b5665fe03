package dev.spillway.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.FeedDrops;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.upkeep.Drops;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** Asks before something is dropped. */
final class DropOptions {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  boolean yes;

  /**
   * Drops it unless the user says no, and says what is gone.
   *
   * @param kind as in "category"
   */
  void drop(
      Invocation invocation,
      String kind,
      String name,
      Supplier<Drops.Loss> foresee,
      Supplier<Drops.Loss> drop)
      throws IOException {
    if (!yes) {
      Drops.Loss loss = foresee.get();
      invocation
          .terminal()
          .warn(
              "This deletes the "
                  + kind
                  + " "
                  + name
                  + " and "
                  + Phrases.count(loss.deleted(), "node")
                  + " for good."
                  + kept(loss)
                  + " Go on? [y/N]");
      String answer =
          new BufferedReader(new InputStreamReader(invocation.input(), UTF_8)).readLine();
      if (answer == null || !answer.strip().matches("(?i)y|yes")) {
        throw Failure.input(
            "Nothing is dropped." + (answer == null ? "\nWithout anyone to ask, give --yes." : ""));
      }
    }
    Drops.Loss loss = drop.get();
    invocation
        .terminal()
        .say(
            "Dropped "
                + Phrases.oneLine(name)
                + " and "
                + Phrases.count(loss.deleted(), "node")
                + "."
                + kept(loss));
  }

  void dropFeed(Invocation invocation, String name) throws IOException {
    drop(
        invocation,
        "feed",
        name,
        () -> new Drops(invocation.engine().database(), Callbacks.installed()).foreseeFeed(name),
        () -> FeedDrops.drop(invocation.engine(), name));
  }

  private static String kept(Drops.Loss loss) {
    return loss.kept() == 0
        ? ""
        : " It is only taken off " + Phrases.count(loss.kept(), "other node") + ".";
  }
}
