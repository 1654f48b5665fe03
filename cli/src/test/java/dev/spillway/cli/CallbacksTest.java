package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.subtype.Action;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Callbacks, found as a plug-in's are. */
class CallbacksTest {
  private static final String ITEM = "key: '@k', name: '@n', extended_data: none";

  private final Plugin plugin;
  private final User user;

  /** Stamps ExtendedData, refuses by name, and keeps a log. */
  public static final class Audit implements NodeCallback {
    @Override
    public void before(Action action, List<NodeChange> changes) {
      for (NodeChange change : changes) {
        change.extendedData().put("seen", true);
        if (("no " + action).equalsIgnoreCase(change.name())) {
          change.refuse("not this one");
        }
      }
    }

    @Override
    public void after(Action action, List<NodeChange> changes, Connection connection)
        throws SQLException {
      for (NodeChange change : changes) {
        try (PreparedStatement insert =
            connection.prepareStatement("insert into audit values (?, ?, ?)")) {
          insert.setString(1, action.name());
          insert.setString(2, change.name());
          insert.setLong(3, change.id());
          insert.execute();
        }
        if ("boom".equals(change.name())) {
          throw new IllegalStateException("it broke");
        }
      }
    }
  }

  CallbacksTest(@TempDir Path folder) throws IOException {
    this.user = User.withServices(folder);
    this.plugin = Plugin.of(folder, NodeCallback.class, Audit.class);
    user.ok("sql", "create table audit (action text, name text, id bigint check (id > 2000))");
  }

  @AfterEach
  void unplug() {
    plugin.close();
  }

  @Test
  void aDryRunAsksThemAndAnUndoTellsThem() throws IOException {
    assertThat(
            user.load("<item k='a' n='boom'/><item k='b' n='no create'/>", ITEM, "--dry-run")
                .outcome())
        .isEqualTo("done records=2 created=1 rejected=1");
    user.load("<item k='a' n='A'/><item k='b' n='B'/>", ITEM);
    String night =
        user.load(
                "<item k='a' n='A2'/><item k='c' n='C'/>",
                ITEM,
                "--sync",
                "--force",
                "--undo-on-failure")
            .job();
    user.ok("sql", "delete from audit");

    user.ok("jobs", "undo", night);

    assertThat(user.rows("select action || ' ' || name from audit order by 1"))
        .containsExactly("[\"CREATE B\"]", "[\"DELETE C\"]", "[\"UPDATE A\"]");
  }

  @Test
  void theyChangeRefuseAndFollowALoad() throws IOException {
    User.Result first =
        user.load(
            "<item k='a' n='A'/><item k='b' n='no create'/><item k='c' n='no delete'/>", ITEM);
    assertThat(first.outcome()).isEqualTo("done records=3 created=2 rejected=1");
    assertThat(first.err()).contains("a callback refused this: not this one");
    assertThat(user.rows("select distinct extended_data from spillway.node where key is not null"))
        .containsExactly("[{\"seen\":true}]");

    assertThat(
            user.load(
                    "<item k='a' n='A2'/><item k='a' n='no update'/><item k='c' n='no delete'/>",
                    ITEM)
                .outcome())
        .isEqualTo("done records=3 updated=1 unchanged=1 rejected=1");
    assertThat(user.load("<item k='a'/><item k='c'/>", "key: '@k', action: delete").outcome())
        .isEqualTo("done records=2 deleted=1 rejected=1");

    assertThat(user.rows("select action, name from audit"))
        .containsExactlyInAnyOrder(
            "[\"CREATE\",\"A\"]",
            "[\"CREATE\",\"no delete\"]",
            "[\"UPDATE\",\"A2\"]",
            "[\"DELETE\",\"A2\"]");
  }

  @Test
  void oneThatFailsUndoesTheChangeAndItsOwnWrites() throws IOException {
    assertThat(user.run("node", "create", "--name", "boom").err())
        .contains("Audit failed: it broke");
    assertThat(user.run("node", "create", "--name", "no create").err()).contains("not this one");
    assertThat(user.load("<item k='a' n='boom'/>", ITEM).outcome()).isEqualTo("failed");
    assertThat(user.ok("node", "create", "--name", "fine", "--json").out())
        .contains("\"seen\": true");

    assertThat(user.rows("select name from audit")).containsExactly("[\"fine\"]");
    assertThat(user.rows("select from spillway.node where name = 'boom'")).isEmpty();
  }
}
