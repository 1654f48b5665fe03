package dev.spillway.loadtests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.loadtests.rig.Link;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It is here because this module has the proxy that can go silent. */
class SilentServerTest {
  @Test
  void aConnectionThatHasGoneSilentIsGivenUpAndOneThatIsBusyIsNot(@TempDir Path folder)
      throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (EmbeddedPostgres server = EmbeddedPostgres.use(new Home(folder));
        Link vanishing = linkTo(server, folder.resolve("one"));
        Link failingOver = linkTo(server, folder.resolve("two"));
        Database direct =
            Database.open(server.url(), server.password(), 2, Database.Client.COMMAND);
        Database vanished = through(vanishing, server);
        Database failedOver = through(failingOver, server);
        Handle locker = direct.jdbi().open()) {
      locker.execute("select pg_advisory_lock(1)");
      Future<Integer> busy =
          threads.submit(
              () ->
                  direct
                      .jdbi()
                      .withHandle(handle -> handle.execute("select pg_advisory_xact_lock(1)")));
      List<Handle> handles = List.of(vanished.jdbi().open(), failedOver.jdbi().open());
      vanishing.silence();
      failingOver.silence();
      failingOver.loseConnections();
      failingOver.comeBack();

      for (Future<Integer> asking :
          threads.invokeAll(
              handles.stream()
                  .<Callable<Integer>>map(handle -> () -> handle.execute("select 1"))
                  .toList(),
              1,
              TimeUnit.MINUTES)) {
        assertThatThrownBy(asking::get)
            .matches(thrown -> SqlErrors.meaning(thrown) == SqlErrors.Meaning.OUTAGE);
      }

      assertThat(busy).isNotDone();
      locker.execute("select pg_advisory_unlock(1)");
      assertThat(busy).succeedsWithin(Duration.ofMinutes(1));
      assertThat(failedOver.hasIndexer()).isFalse();
    } finally {
      threads.shutdownNow();
    }
  }

  private static Link linkTo(EmbeddedPostgres server, Path ports) throws IOException {
    return new Link(
        new Ports(ports).choose(1).get(0),
        URI.create(server.url().substring("jdbc:".length())).getPort());
  }

  private static Database through(Link link, EmbeddedPostgres server) {
    return Database.open(
        server.url().replaceFirst(":[0-9]+/", ":" + link.port() + "/"),
        server.password(),
        2,
        Database.Client.COMMAND);
  }
}
