package dev.spillway.indexer.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.testing.Tenant;
import dev.spillway.testing.TestServices;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TreeEditsTest {
  private final Tenant tenant = TestServices.newDatabase();
  private final Database database =
      Database.open(tenant.url(), tenant.password(), 4, Database.Client.COMMAND);
  private final Nodes nodes = new Nodes(database);

  @AfterEach
  void checkTree() {
    database.close();
    assertThat(tenant.rows(Tenant.FAULTS_OF_THE_TREE)).isEmpty();
  }

  private long folder(long parent, String name) {
    return nodes.create(parent, Subtype.FOLDER, new NodeEdit().name(name)).node().id();
  }

  @Test
  void noEditMakesACycleOrANodeThatCannotBe() {
    long outer = folder(Node.ROOT, "Outer");
    long inner = folder(outer, "Inner");
    long link =
        nodes
            .create(inner, Subtype.URL, new NodeEdit().name("Link").url("https://example.com"))
            .node()
            .id();

    assertThatThrownBy(() -> nodes.move(outer, inner, null)).hasMessageContaining("into itself");
    assertThatThrownBy(() -> nodes.copy(outer, outer, null)).hasMessageContaining("into itself");
    assertThatThrownBy(() -> folder(outer, "INNER")).hasMessageContaining("already holds a folder");
    assertThatThrownBy(() -> folder(link, "x")).hasMessageContaining("holds no other nodes");
    assertThatThrownBy(() -> nodes.create(outer, Subtype.SHORTCUT, new NodeEdit().name("s")))
        .hasMessageContaining("needs its original_id");
    assertThatThrownBy(() -> nodes.delete(Node.ROOT, true)).hasMessageContaining("the root");
  }

  @Test
  void twoMovesAtOnceCannotMakeACycle() throws InterruptedException {
    for (int round = 0; round < 10; round++) {
      long one = folder(Node.ROOT, "a" + round);
      long other = folder(Node.ROOT, "b" + round);
      ExecutorService movers = Executors.newFixedThreadPool(2);
      movers.invokeAll(
          List.<Callable<NodeDetails>>of(
              () -> nodes.move(one, other, null), () -> nodes.move(other, one, null)));
      movers.shutdown();
      assertThat(List.of(nodes.get(one).node().parentId(), nodes.get(other).node().parentId()))
          .containsOnlyOnce(Node.ROOT);
    }
  }
}
