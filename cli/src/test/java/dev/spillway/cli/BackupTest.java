package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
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
}
