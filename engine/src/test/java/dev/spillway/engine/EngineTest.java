package dev.spillway.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));

  @TempDir Path folder;

  private String file(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content).toString();
  }

  /** It runs as a user's program does: in a Java of its own, with the services of a new home. */
  @Test
  void theManualsExamplePrintsWhatThePageSays() throws IOException, InterruptedException {
    Matcher example =
        Pattern.compile("(?s)```java\n(import .*?)```.*?```text\n(.*?)```")
            .matcher(Files.readString(ROOT.resolve("docs/java-api.md")));
    assertThat(example.find()).isTrue();
    Files.createSymbolicLink(folder.resolve("examples"), ROOT.resolve("examples"));
    ProcessBuilder program =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            file("LoadCatalog.java", example.group(1)));

    Process running =
        program.directory(folder.toFile()).redirectError(folder.resolve("log").toFile()).start();

    assertThat(new String(running.getInputStream().readAllBytes(), UTF_8))
        .as(Files.readString(folder.resolve("log")))
        .isEqualTo(example.group(2));
    assertThat(running.waitFor()).isZero();
  }

  @Test
  void eachSourceHasItsResultAndAMistakeIsThrown() throws IOException, InterruptedException {
    Tenant tenant = TestServices.newTenant();
    String good =
        file("a.xml", "<l><p k='1'><n>R&D</n></p><p k='2'><n>b</m></p><p k='3'><n>c</n></p></l>");
    List<Engine.Progress> progress = new CopyOnWriteArrayList<>();
    Engine engine = Engine.open(folder.resolve("home"), tenant.settings());
    try (engine) {
      List<LoadResult> results =
          engine.load(
              LoadRequest.of(good, file("b.xml", "<l><p k='4'"))
                  .records("/l/p")
                  .key("@k")
                  .category("part")
                  .repair("ampersands"),
              progress::add);

      assertThat(results)
          .extracting(LoadResult::isDone, LoadResult::created, LoadResult::rejected)
          .containsExactly(tuple(true, 2L, 1L), tuple(false, 0L, 0L));
      assertThat(results.get(0).warnings()).containsExactly("1 repair of ampersands");
      assertThat(results.get(0).tables()).containsOnlyKeys("category.part");
      assertThat(results.get(1).error().orElseThrow()).contains("b.xml:1:");
      assertThat(progress)
          .extracting(Engine.Progress::activity)
          .containsSubsequence("Inferring", "Loading");
      assertThat(progress)
          .contains(
              new Engine.Progress(
                  "Loading", Files.size(Path.of(good)), Files.size(Path.of(good)), 3));
      assertThat(new Nodes(engine.database()).find("part", "3")).isPresent();

      LoadRequest rest =
          LoadRequest.of(file("c.xml", "<l><p k='3'><n>c</n></p></l>"))
              .records("/l/p")
              .key("@k")
              .category("part");
      assertThat(engine.load(rest.forceSync()).get(0).deleted()).isOne();
      assertThatThrownBy(() -> engine.load(rest.mapping("rss")))
          .isInstanceOf(Failure.class)
          .hasMessageContaining("do not go with a mapping");
      assertThatThrownBy(() -> engine.load(LoadRequest.of(folder + "/absent.xml")))
          .hasMessageContaining("absent.xml");
    }
    assertThatThrownBy(() -> engine.load(LoadRequest.of(good))).hasMessageContaining("closed");
    assertThatThrownBy(() -> Engine.open(folder, Map.of("worker.thread", "2")))
        .hasMessageContaining("worker.threads");
  }

  @Test
  void severalThreadsLoadThroughOneEngine() throws IOException, InterruptedException {
    Tenant tenant = TestServices.newTenant();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Engine engine = Engine.open(folder.resolve("home"), tenant.settings())) {
      List<Callable<Long>> loads = new ArrayList<>();
      for (int i = 0; i < 6; i++) {
        LoadRequest request =
            LoadRequest.of(file(i + ".xml", "<l><p k='%da'/><p k='%<db'/></l>".formatted(i)))
                .key("@k");
        loads.add(() -> engine.load(request).get(0).created());
      }

      assertThat(threads.invokeAll(loads)).allSatisfy(load -> assertThat(load.get()).isEqualTo(2));
      assertThat(tenant.rows("select count(*) from category.p")).containsExactly("[12]");
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aNightIsTriedHeldLetThroughComparedAndUndone() throws IOException, InterruptedException {
    try (Engine engine = Engine.open(folder.resolve("home"), TestServices.newTenant().settings())) {
      engine.load(
          LoadRequest.of(file("a.xml", "<l><p k='1' n='1'/><p k='2' n='1'/></l>"))
              .feed("shop")
              .key("@k"));
      LoadRequest night =
          LoadRequest.of(file("b.xml", "<l><p k='1' n='2'/><p k='2' n='1'/></l>"))
              .feed("shop")
              .undoOnFailure()
              .maxChanged(40);

      DryRunResult foreseen = engine.dryRun(night).get(0);
      LoadResult held = engine.load(night).get(0);
      assertThat(held.isHeld()).isTrue();
      assertThat(engine.release(held.id()).updated()).isEqualTo(foreseen.updated()).isEqualTo(1);

      List<Change> changes = new ArrayList<>();
      engine.changes(held.id(), changes::add);
      assertThat(changes).isEqualTo(foreseen.firstChanges());
      assertThat(changes.get(0).attributes())
          .containsExactly(Map.entry("n", new Change.Difference(1L, 2L)));
      assertThat(engine.changesByTable(held.id()))
          .contains(new TableChanges("shop.p", 0, 1, 0, Map.of("n", 1L)));
      assertThat(engine.undo(held.id()).error()).isEmpty();
      assertThat(engine.dryRun(night).get(0).updated()).isEqualTo(1);
    }
  }
}
