package dev.spillway.loadtests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.loadtests.faults.FaultRun;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class FaultRunTest {
  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void aLoadThroughEveryKindOfFaultStoresWhatAnUndisturbedOneDoes(@TempDir Path folder)
      throws Exception {
    FaultRun.Outcome outcome = new FaultRun(80_000, 7, 1).run(folder);

    assertThat(outcome.undisturbed())
        .matches("done and done, 80000 records, [1-7][0-9]{4} created, [1-9][0-9]+ rejected, .*");
    assertThat(outcome.disturbed()).isEqualTo(outcome.undisturbed());
  }
}
