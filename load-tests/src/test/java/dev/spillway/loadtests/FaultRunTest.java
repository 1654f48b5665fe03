package dev.spillway.loadtests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.loadtests.faults.FaultRun;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

@Tag("slow")
class FaultRunTest {
  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void aLoadThroughKillsStoresWhatAnUndisturbedOneDoes(@TempDir Path folder) throws Exception {
    FaultRun run = new FaultRun();
    new CommandLine(run)
        .parseArgs(
            "--records=50000",
            "--faults=4",
            "--together=2",
            "--brokers=1",
            "--no-undo",
            "--kinds=KILL_WORKER,KILL_INDEXER,KILL_BROKER,KILL_DATABASE");
    FaultRun.Outcome outcome = run.run(folder);

    assertThat(outcome.undisturbed())
        .matches(
            "(done and ){4}done, 50000 records, [1-4][0-9]{4} created, 100 deleted, [1-9][0-9]+ rejected, .*");
    assertThat(outcome.disturbed()).isEqualTo(outcome.undisturbed());
  }
}
