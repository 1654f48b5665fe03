package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
  /** Every row of every table that holds what users have stored. */
  private static final String ALL =
      """
      select to_json(t)::text from spillway.node t union all select to_json(t)::text from spillway.job t
      union all select to_json(t)::text from spillway.reject t union all select to_json(t)::text from spillway.catregionmap t
      union all select to_json(t)::text from spillway.llattrdata t union all select to_json(t)::text from category.item t
      union all select to_json(t)::text from category.item__part t
      union all select indexdef from pg_indexes where schemaname in ('spillway', 'category') order by 1
      """;

  private static final String ENTRY =
      "key: '@k', attributes: {'a :b?': {path: t, index: true}, r: {path: '@r', type: real}, at: {path: '@at', type: timestamp}, part: {each: p, attributes: {n: {path: ., type: decimal}}}}";

  @TempDir Path folder;

  @Test
  void aRestoredDatabaseHasTheSameRowsAndGoesOnWithNewTopics() throws IOException {
    User old = User.withServices(folder);
    old.load(
        "<item k='a' r='0.1' at='2024-01-02T03:04:05.678901Z'><t>\\.\n-- rows&#13;\t😀</t><p>1.50</p><p>2</p></item><item k='b'><t>\\.</t></item><item k='c' r='x'/>",
        ENTRY);
    String backup = old.ok("backup").out();

    User fresh = User.withServices(folder);
    assertThat(
            fresh
                .pipe(
                    backup.substring(0, backup.lastIndexOf("\\.")).getBytes(UTF_8), "restore", "-")
                .err())
        .contains("cut off");
    assertThat(
            fresh
                .pipe(
                    backup.replaceFirst("schema [0-9]+", "schema 999").getBytes(UTF_8),
                    "restore",
                    "-")
                .err())
        .contains("from a newer Spillway");
    assertThat(fresh.ok("restore", fresh.file("backup.sql", backup)).out())
        .isEqualTo("Restored 4 nodes.\n");
    assertThat(fresh.rows(ALL)).isEqualTo(old.rows(ALL));

    assertThat(fresh.load("<item k='a'><t>new</t></item><item k='d'/>", ENTRY).outcome())
        .isEqualTo("done records=2 created=1 updated=1");
    fresh.checkTree();
    assertThat(fresh.run("restore", folder.resolve("backup.sql").toString()).err())
        .contains("has jobs or nodes already");
  }

  @Test
  void whatTheUserHasAddedIsRestoredOrElseNamed() throws IOException {
    User old = User.withServices(folder);
    old.load(
        "<item k='a'><p>1</p></item>",
        "key: '@k', attributes: {v: '@k', \"spare\\r\\n-- parts;\\n\": {each: p, attributes: {\"it's\\n\": .}}}");
    old.ok(
        "sql",
        """
        create extension pg_trgm; create index words on category.item using gin (v gin_trgm_ops);
        create schema mine; create function mine.twice(t text) returns text language plpgsql immutable as $$ begin return t || t; end $$;
        create index doubled on category.item (mine.twice(v)); create index in_node on spillway.node (name);
        create type mood as enum ('calm');
        alter table category.item add mood mood not null default 'calm', add upper text generated always as (upper(v)) stored, add number int generated always as identity;
        alter table spillway.node add checked boolean default true; create table spillway.notes as select 'kept' as note
        """);

    User fresh = User.withServices(folder);
    User.Result restore = fresh.ok("restore", fresh.file("backup.sql", old.ok("backup").out()));

    assertThat(restore.err().lines())
        .isNotEmpty()
        .allMatch(line -> line.startsWith("warning: not restored") && line.contains("mood"));
    fresh.load("<item k='b'/>", "key: '@k'");
    assertThat(
            fresh.rows(
                "select v, mood, upper, number, checked, note from category.item join spillway.node on id = node_id, spillway.notes order by node_id"))
        .containsExactly(
            "[\"a\",\"calm\",\"A\",1,true,\"kept\"]", "[null,null,null,2,true,\"kept\"]");
    assertThat(
            fresh.rows(
                "select count(*) from pg_indexes where indexname in ('words', 'doubled', 'in_node')"))
        .containsExactly("[3]");
    assertThat(fresh.ok("export", "item", "--format", "jsonl").out())
        .startsWith(old.ok("export", "item", "--format", "jsonl").out().strip());
  }

  @Test
  void aBackupOfTheFirstFormatIsTakenWithIndexesThatItHasNothingFor() throws IOException {
    String backup =
        Files.readString(ReleasesTest.releases().get(0).resolve("backup.sql"))
            .replaceAll("create extension.*|CREATE INDEX.*trgm.*", "")
            .replace(
                "select spillway.gather_llattrdata(0);\ncommit;",
                "CREATE INDEX words ON category.item USING gin (text gin_trgm_ops);\nCREATE INDEX lost ON category.item (mine(text));\ncommit;");
    User user = User.withServices(folder);
    assertThat(user.ok("restore", user.file("backup.sql", backup.replace("\n", "\r\n"))).err())
        .contains("not restored", "lost")
        .doesNotContain("words");
    assertThat(user.rows("select count(*) from pg_indexes where indexname = 'words'"))
        .containsExactly("[1]");
  }
}
