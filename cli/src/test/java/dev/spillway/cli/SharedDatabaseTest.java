package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A PostgreSQL that someone else runs, and that others use. */
class SharedDatabaseTest {
  private static final String KEYED = "key: '@k', attributes: {v: '@v'}";
  private static final String VALUES =
      "select string_agg(key || '=' || v, ' ' order by key) from spillway.node join category.item on node_id = id";

  @AutoClose private final Site site;
  private final User user;

  SharedDatabaseTest(@TempDir Path folder) {
    this.site = new Site(folder);
    this.user = site.user;
  }

  /** Someone's transaction, which lasts until the connection is closed. */
  private Connection report(String sql) throws SQLException {
    Connection connection =
        DriverManager.getConnection(
            user.environment.get("SPILLWAY_DATABASE_URL") + "&ApplicationName=monthly-report",
            null,
            user.environment.get("SPILLWAY_DATABASE_PASSWORD"));
    connection.setAutoCommit(false);
    try (Statement statement = connection.createStatement()) {
      statement.execute("set idle_in_transaction_session_timeout = 0; " + sql);
    }
    return connection;
  }

  private Standing startLoad(String items, String entry) throws IOException {
    return site.start(
        "load",
        user.file("later.xml", "<list>" + items + "</list>"),
        "--mapping",
        user.file(
            "later.yaml", "name: shop\nrecords: [{path: item, category: item, " + entry + "}]"));
  }

  @Test
  void anOwnerWithNoRightsAndShortTimeOutsCanDoEverythingUnderAPublication() throws Exception {
    String name = user.environment.get("SPILLWAY_TOPICS_PREFIX");
    report(
            "create publication everything for all tables; create role %1$s login password 'secret'; alter database %1$s owner to %1$s; "
                    .formatted(name)
                + Stream.of(
                        "statement_timeout = 900",
                        "lock_timeout = 10",
                        "idle_in_transaction_session_timeout = 10",
                        "idle_session_timeout = 500",
                        "default_transaction_isolation = serializable")
                    .map(setting -> "alter role " + name + " set " + setting + ";")
                    .collect(joining())
                + "commit")
        .close();
    Map<String, String> administrator = Map.copyOf(user.environment);
    Map<String, String> owner =
        Map.of(
            "SPILLWAY_DATABASE_URL",
            administrator.get("SPILLWAY_DATABASE_URL").replaceFirst("user=\\w+", "user=" + name),
            "SPILLWAY_DATABASE_PASSWORD",
            "secret");
    user.environment.putAll(owner);
    user.load(
        "<item k='a' v='1'/><item k='b' v='1'/>",
        "key: '@k', attributes: {v: {path: '@v', index: true}}");

    user.environment.putAll(administrator);
    Standing load;
    try (Connection unused = report("lock table category.item in share mode")) {
      user.environment.putAll(owner);
      load = startLoad("<item k='a' v='2'/>", KEYED);
      Standing.until(() -> load.log().contains("Waiting for a lock that session"));
    }
    assertThat(load.status()).as(load.log()).isZero();
    assertThat(load.log()).contains("monthly-report");
    assertThat(
            user.load("<item k='a' v='2'/><item k='c' v='3'/>", KEYED, "--sync", "--force")
                .outcome())
        .isEqualTo("done records=2 created=1 unchanged=1 deleted=1");
    assertThat(user.run("sql", "select pg_sleep(5)").err()).contains("statement timeout");

    String backup = user.file("backup.sql", user.ok("backup").out());
    user.ok("sql", "drop schema spillway, category cascade");
    assertThat(user.ok("restore", backup).err()).isEmpty();
    assertThat(user.rows(VALUES)).containsExactly("[\"a=2 c=3\"]");
  }

  @Test
  void aForeignKeyHoldsBackOnlyItsOwnNodeWhetherOrNotItIsDeferred() throws IOException {
    String entry = KEYED + "}, {path: gone, category: item, key: '@k', action: delete";
    user.load(
        "<item k='a' v='1'/><item k='b' v='1'/><item k='c' v='1'/><item k='d' v='1'/>", entry);
    user.ok(
        "sql",
        """
        alter table category.item add foreign key (node_id) references spillway.node;
        create table orders (item bigint references category.item, node bigint references spillway.node initially deferred);
        insert into orders values (%s, %s)
        """
            .formatted(user.id("b"), user.id("c")));

    User.Result sync = user.load("<item k='a' v='2'/>", entry, "--sync", "--force");

    assertThat(sync.outcome()).isEqualTo("done records=1 updated=1 deleted=1");
    assertThat(sync.err())
        .contains(
            "with the key \"b\", is not deleted", "with the key \"c\", is not deleted", "orders");
    assertThat(user.load("<gone k='a'/><gone k='b'/><gone k='c'/>", entry).outcome())
        .isEqualTo("done records=3 deleted=1 rejected=2");
    assertThat(user.run("node", "delete", user.id("c")).err()).contains("orders");
    user.checkTree();
  }

  @Test
  void aLongReaderHoldsUpOnlyTheJobsThatMustAlterItsTableAndTheyNameIt() throws Exception {
    site.start("up");
    user.load("<item k='a' v='1'/>", "key: '@k', attributes: {v: {path: '@v', type: integer}}");
    Standing load;
    String submitted;
    try (Connection unused = report("select from category.item")) {
      load = startLoad("<item k='b' v='x'/>", KEYED);
      submitted =
          user.ok(
                  "submit",
                  user.file("w.xml", "<l><item k='c' v='3' w='4'/><item k='d' v='4'/></l>"),
                  "--key",
                  "@k")
              .out()
              .strip();
      Standing.until(
          () ->
              load.log().contains("monthly-report")
                  && user.run("jobs", "show", submitted).err().contains("monthly-report"));

      user.ok("sql", "set lock_timeout = '5s'; select from category.item");
      user.ok("node", "categories", "update", user.id("a"), "item", "v=2");
      user.ok("load", user.file("other.xml", Site.items(2000).replace("item", "other")));
      User other = User.withServices(site.folder);
      other.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    }
    assertThat(load.status()).as(load.log()).isZero();
    assertThat(site.end(submitted).outcome()).isEqualTo("done records=2 created=2");
    assertThat(user.rows(VALUES)).containsExactly("[\"a=2 b=x c=3 d=4\"]");
  }

  @Test
  void anUpgradeWaitsUntilNoOlderIndexerIsLeft() throws Exception {
    String backup = Files.readString(ReleasesTest.releases().get(0).resolve("backup.sql"));
    report(
            backup.substring(0, backup.indexOf("delete from spillway.node;"))
                + backup.replaceFirst(
                    "(?s).*(create table spillway.flyway_schema_history [^\n]*).*", "$1")
                + "insert into spillway.flyway_schema_history values (1, '1', 'nodes categories and jobs', 'SQL', 'V1__nodes_categories_and_jobs.sql', "
                + backup.replaceFirst("(?s).*V1__nodes_categories_and_jobs.sql\t(-?[0-9]+).*", "$1")
                + ", 'me', now(), 1, true); commit")
        .close();
    try (Connection unused = report("commit; set application_name = 'spillway indexer'")) {
      assertThat(user.run("categories").err()).contains("an older Spillway is still loading");
    }
    Standing.until(() -> user.run("categories").status() == 0);
    assertThat(user.load("<item k='a' v='1'/>", KEYED).outcome())
        .isEqualTo("done records=1 created=1");
  }

  @Test
  void aDropWaitsForALongReaderWithoutShuttingOthersOut() throws Exception {
    user.load("<item k='a' v='1'/>", KEYED);
    Standing drop;
    try (Connection unused = report("select from spillway.llattrdata")) {
      drop = new Standing(user, "drop", "item", "--yes");
      Standing.until(() -> drop.log().contains("monthly-report"));
      user.ok("sql", "set lock_timeout = '5s'; select from category.item");
    }
    assertThat(drop.status()).as(drop.log()).isZero();
  }

  @Test
  void aSessionOfALiveProcessIsNotFencedHoweverLongItIsIdle() throws Exception {
    user.load("<item k='a' v='1'/>", KEYED);
    Outages outages = new Outages(said -> {}, Metrics.NONE);
    try (Database slow =
            Database.open(
                user.environment.get("SPILLWAY_DATABASE_URL"),
                user.environment.get("SPILLWAY_DATABASE_PASSWORD"),
                3,
                Database.Client.LOAD);
        Loop unused = Fence.start(slow, Metrics.NONE, outages);
        Handle inCallback = slow.jdbi().open()) {
      inCallback.begin().execute("lock table category.item");
      Standing load = startLoad("<item k='a' v='2'/>", KEYED);
      Standing.until(
          () ->
              !user.rows(
                          "select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock' and query_start < now() - interval '9 s'")
                      .isEmpty()
                  || !user.rows("select 1 from spillway.job where updated > 0").isEmpty());
      inCallback.commit();
      assertThat(load.status()).isZero();
    }
  }

  @Test
  void syncDeletesAndParentsReadNoNodeOfOtherCollections() throws Exception {
    String read =
        "select sum(pg_stat_get_tuples_returned(oid)) from pg_class where oid = 'spillway.node'::regclass or oid in (select indexrelid from pg_index where indrelid = 'spillway.node'::regclass)";
    String tree =
        "key: '@k', parent: '@up'}, {path: gone, category: item, key: '@k', action: delete";
    user.ok(
        "load", user.file("other.xml", Site.items(20_000).replace("item", "other")), "--key", "@k");
    user.load(
        "<item k='a'/><item k='b' up='a'/><item k='c' up='b'/><item k='d'/><item k='e'/>", tree);
    String d = user.id("d");
    user.ok("sql", "analyze");
    Callable<Long> count =
        () -> {
          Standing.until(
              () ->
                  user.rows(
                              "select 1 from pg_stat_activity where datname = current_database() and backend_type = 'client backend'")
                          .size()
                      == 1);
          return Long.parseLong(user.rows(read).get(0).replaceAll("\\D", ""));
        };
    long before = count.call();

    user.ok("node", "delete", d, "--recursive");
    assertThat(
            user.load("<item k='a'/><gone k='b'/><item k='c' up='a'/>", tree, "--sync", "--force")
                .outcome())
        .isEqualTo("done records=3 updated=1 unchanged=1 deleted=2");

    assertThat(count.call() - before).isBetween(1L, 1000L);
  }

  @Test
  void aMappingOfHundredsOfTablesIsStoredAFewHundredAtATime() throws IOException {
    int kinds = 40;
    String sets =
        IntStream.range(0, 12)
            .mapToObj(n -> "s%1$d: {each: s, attributes: {v: .}}".formatted(n))
            .collect(joining(", "));
    String mapping =
        user.file(
            "many.yaml",
            IntStream.range(0, kinds)
                .mapToObj(
                    n ->
                        "{path: k%1$d, category: c%1$d, key: '@k', attributes: {%2$s}}"
                            .formatted(n, sets))
                .collect(joining(", ", "records: [", "]")));
    for (String value : List.of("old", "new")) {
      String xml =
          IntStream.range(0, kinds)
              .mapToObj(n -> "<k%1$d k='a'><s>%2$s</s></k%1$d>".formatted(n, value))
              .collect(joining("", "<l>", "<k0/></l>"));
      assertThat(
              user.run("load", user.file("many.xml", xml), "--mapping", mapping, "--json")
                  .outcome())
          .isEqualTo(
              "done records=41 "
                  + (value.equals("old") ? "created" : "updated")
                  + "=40 rejected=1");
    }
    assertThat(
            user.rows(
                "select count(distinct created) > 1, min(v) from spillway.node join (table category.c0__s0 union all table category.c39__s11) ends on node_id = id"))
        .containsExactly("[true,\"new\"]");

    String backup = user.ok("backup").out();
    User other = User.withServices(site.folder);
    assertThat(
            other
                .run("restore", user.file("cut.sql", backup.substring(0, backup.length() - 100)))
                .err())
        .contains("cut off");
    assertThat(other.rows("select count(*) from pg_tables where schemaname = 'category'"))
        .containsExactly("[0]");
    assertThat(other.ok("restore", user.file("whole.sql", backup)).out())
        .isEqualTo("Restored 42 nodes.\n");
  }
}
