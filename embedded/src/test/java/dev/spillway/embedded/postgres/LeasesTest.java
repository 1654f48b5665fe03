package dev.spillway.embedded.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeasesTest {
  @Test
  void twoUsersShareAServerTheLastStopsItAndTheNextGetsItsPortAndPassword(@TempDir Path folder)
      throws IOException, InterruptedException {
    Home home = new Home(folder);
    EmbeddedPostgres first = EmbeddedPostgres.use(home);
    try (EmbeddedPostgres second = EmbeddedPostgres.use(home)) {
      first.close();

      assertThat(second.url()).isEqualTo(first.url());
      assertThat(EmbeddedPostgres.runningAt(home)).isPresent();
    }
    assertThat(EmbeddedPostgres.runningAt(home)).isEmpty();

    try (EmbeddedPostgres next = EmbeddedPostgres.use(home)) {
      assertThat(List.of(next.url(), next.password()))
          .containsExactly(first.url(), first.password());
    }
  }
}
