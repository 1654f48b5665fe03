package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Settings that are stored once, for all processes. */
class ClusterSettingsTest {
  private static final String DEEP =
      "<list><item k='1' v='1'><a><b><c/></b></a></item><item k='2' v='2'/></list>";

  /** A host with another home, Kafka and no database. */
  private static User workersHost(Site site, Path folder) {
    User host = new User(folder);
    site.user.environment.forEach(
        (name, value) -> {
          if (!name.equals(Home.VARIABLE) && !name.startsWith("SPILLWAY_DATABASE")) {
            host.environment.put(name, value);
          }
        });
    return host;
  }

  @Test
  void whatTheConsoleSavesReachesARunningWorkerWithAnotherHomeAndSurvivesARestore(
      @TempDir Path first, @TempDir Path second, @TempDir Path host) throws Exception {
    String backup;
    try (Site site = new Site(first)) {
      site.start("indexer");
      Client api = new Client(site.start("console"));
      String file = site.user.file("deep.xml", DEEP);
      try (Standing worker = new Standing(workersHost(site, host), "worker")) {
        assertThat(site.end(site.submit(file)).outcome())
            .as(worker.log())
            .isEqualTo("done records=2 created=2");
        api.call("PATCH", "/settings?cluster=true", "{'limits.depth':'3','worker.threads':'1'}");
        assertThat(site.end(site.submit(file)).outcome())
            .isEqualTo("done records=2 unchanged=1 rejected=1");
      }
      assertThat(
              api.get("/settings")
                  .get("data")
                  .valueStream()
                  .filter(entry -> entry.get("awaits_restart").asBoolean()))
          .map(entry -> entry.get("key").asText())
          .containsExactly("worker.threads");
      assertThat(api.problem("PATCH", "/settings?cluster=true", "{'sftp.password':'x'}"))
          .contains("it is a secret");
      assertThat(first.resolve("home/spillway.ini")).doesNotExist();
      backup = site.user.ok("backup").out();
    }

    try (Site site = new Site(second)) {
      site.user.ok("config", "set", "--cluster", "limits.name_length", "500");
      User.Result restore = site.user.pipe(backup.getBytes(UTF_8), "restore", "-");
      assertThat(restore.status()).isZero();
      assertThat(restore.err()).contains("limits.name_length is no longer \"500\"");
      User other = workersHost(site, host);
      assertThat(other.ok("config", "get", "limits.depth", "--json").out())
          .contains("\"value\":\"3\",\"origin\":\"cluster\"");
      assertThat(other.run("config", "set", "--cluster", "limits.depth", "4").err())
          .contains("database.url is not set here");
      site.start("indexer");
      try (Standing worker = new Standing(other, "worker")) {
        String file = site.user.file("deep.xml", DEEP);
        assertThat(site.end(site.submit(file)).outcome())
            .as(worker.log())
            .isEqualTo("done records=2 unchanged=1 rejected=1");
        site.user.ok("config", "unset", "--cluster", "limits.depth");
        assertThat(site.end(site.submit(file)).outcome()).isEqualTo("done records=2 unchanged=2");
      }
    }
  }

  @Test
  void aFlagOutranksTheEnvironmentThatTheFileThatTheClusterAndThatTheDefault(@TempDir Path folder)
      throws IOException {
    User user = User.withServices(folder);
    user.ok("config", "set", "--cluster", "limits.depth", "3");
    assertThat(user.load(DEEP.replaceAll("</?list>", ""), "key: '@k'").outcome())
        .isEqualTo("done records=2 created=1 rejected=1");
    assertThat(user.ok("config", "list").out()).containsPattern("limits.depth +cluster +3");
    user.ok("config", "set", "limits.depth", "5");
    assertThat(user.ok("config", "set", "--cluster", "limits.depth", "4").err())
        .contains("spillway.ini outranks it");
    assertThat(user.ok("config", "get", "limits.depth").out()).isEqualTo("5\n");
    user.environment.put("SPILLWAY_LIMITS_DEPTH", "6");
    assertThat(user.ok("config", "get", "limits.depth").out()).isEqualTo("6\n");
    assertThat(user.ok("config", "get", "limits.depth", "--set", "limits.depth=7").out())
        .isEqualTo("7\n");
  }

  @Test
  void guardedSettingsAndSecretsAreNeitherStoredNorTaken(@TempDir Path folder) {
    User user = User.withServices(folder);
    for (String key :
        List.of("sources.allow", "sftp.password", "kafka.security_protocol", "topics.partitions")) {
      User.Result refused = user.run("config", "set", "--cluster", key, "1");
      assertThat(refused.status()).isEqualTo(2);
      assertThat(refused.err()).contains("cannot be set for all processes");
    }
    assertThat(user.run("config", "set", "--cluster", "split.size", "big").err())
        .contains("must be a size");
    assertThat(user.rows("table spillway.setting")).isEmpty();
    user.ok(
        "sql",
        "insert into spillway.setting values ('sources.allow', '/'), ('split.size', 'big'), ('later.key', '1')");
    assertThat(user.ok("config", "list").out()).doesNotContain("cluster");
  }
}
