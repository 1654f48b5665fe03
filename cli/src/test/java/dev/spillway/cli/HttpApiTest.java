package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.console.server.WebConsole;
import dev.spillway.indexer.json.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpApiTest {
  @TempDir static Path folder;
  private static Site site;
  private static Client api;

  @BeforeAll
  static void start() throws IOException, InterruptedException {
    site = new Site(folder);
    site.user.environment.put(
        "SPILLWAY_SOURCES_ALLOW", Files.createDirectory(folder.resolve("feeds")).toString());
    site.user.environment.putAll(
        Map.of(
            "SPILLWAY_CONSOLE_UPLOAD_SIZE",
            "4MB",
            "SPILLWAY_SPLIT_SIZE",
            "256KB",
            "SPILLWAY_SOURCES_SETTLE_SECONDS",
            "0",
            "SPILLWAY_SFTP_PASSWORD",
            "hush-hush"));
    api = new Client(site.start("up"));
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  @Test
  void theDescriptionHasEveryRouteAndNoOther() {
    assertThat(api.describedRoutes())
        .containsExactlyInAnyOrderElementsOf(
            routes().stream()
                .filter(route -> route.path().startsWith("/api/"))
                .map(route -> route.method() + " " + route.path())
                .toList());
  }

  @Test
  void withoutTheTokenOnlyHealthMetricsLoginAndAssetsAreOpen()
      throws IOException, InterruptedException {
    Set<String> open = new TreeSet<>();
    for (Route route : routes()) {
      String path = route.path().replace("{file}", "htmx.js").replaceAll("\\{\\w+}", "2000");
      for (String credentials : List.of("Basic eDp5", "Bearer", "Bearer " + api.token + "0")) {
        HttpResponse<String> answer =
            api.plain(
                route.method(),
                path,
                HttpRequest.BodyPublishers.noBody(),
                "Authorization",
                credentials,
                "Origin",
                api.base);
        if (answer.statusCode() != 401
            && !answer.headers().firstValue("Location").orElse("").startsWith("/login")) {
          open.add(route.path());
        }
        assertThat(answer.headers().firstValue("Content-Security-Policy").orElse(""))
            .startsWith("default-src 'none'")
            .doesNotContain("unsafe");
      }
    }
    assertThat(open).containsExactly("/assets/{file}", "/healthz", "/login", "/metrics");
    for (String path :
        List.of(
            "/assets/../api/v1/jobs",
            "/assets/..%2Fapi%2Fopenapi.yaml",
            "/healthz/../api/v1/jobs",
            "/api/v1/jobs;/login",
            "/api/v1/jobs/")) {
      assertThat(api.plain("GET", path, HttpRequest.BodyPublishers.noBody()).statusCode())
          .as(path)
          .isGreaterThan(299);
    }
  }

  @Test
  void theLinkGivesACookieThatNoOtherSiteCanPostWith() throws IOException, InterruptedException {
    HttpRequest.BodyPublisher none = HttpRequest.BodyPublishers.noBody();
    assertThat(api.plain("GET", "/login?token=wrong", none).headers().firstValue("Set-Cookie"))
        .isEmpty();
    HttpResponse<String> login =
        api.plain("GET", "/login?next=//elsewhere.example&token=" + api.token, none);
    assertThat(login.headers().firstValue("Location")).contains("/");
    String given = login.headers().firstValue("Set-Cookie").orElseThrow();
    assertThat(given).contains("HttpOnly", "SameSite=").doesNotContain(api.token);
    String cookie = given.replaceFirst(";.*", "");
    assertThat(api.plain("GET", "/api/v1/jobs", none, "Cookie", cookie).statusCode())
        .isEqualTo(200);
    assertThat(
            api.plain("POST", "/settings", none, "Cookie", cookie, "Origin", api.base).statusCode())
        .isEqualTo(303);
    for (List<String> header :
        List.of(
            List.of("Origin", "http://127.0.0.1:1"),
            List.of("Origin", "null"),
            List.of("Sec-Fetch-Site", "same-site"),
            List.of("Accept", "*/*"))) {
      assertThat(
              api.plain("POST", "/settings", none, "Cookie", cookie, header.get(0), header.get(1))
                  .statusCode())
          .as("%s", header)
          .isEqualTo(403);
    }
  }

  @Test
  void aFileIsTriedLoadedComparedAndUndone() throws IOException, InterruptedException {
    String request = "{'feed':'nights','key':'@k','source':'%s'}";
    api.ended(
        api.call(
            "POST",
            "/jobs",
            request.formatted(api.upload("mon.xml", "<l><p k='a' n='1'/><p k='b' n='1'/></l>"))));
    String tuesday =
        request.formatted(api.upload("tue.xml", "<l><p k='a' n='2'/><p k='b' n='1'/></l>"));

    JsonNode foreseen = api.call("POST", "/dry-run", tuesday).at("/data/0");
    String job = "/jobs/" + api.ended(api.call("POST", "/jobs", tuesday)).get("job").asText();

    assertThat(api.get(job + "/changes").get("data")).hasSize(1).isEqualTo(foreseen.get("changes"));
    assertThat(api.get(job + "/changes/tables").get("data")).isEqualTo(foreseen.get("tables"));
    assertThat(api.get(job + "/changes?groups=true").get("total_count").asLong()).isEqualTo(2);
    assertThat(api.problem("POST", job + "/release", "")).startsWith("409");
    assertThat(api.problem("POST", "/dry-run", "{'source':'/etc/hostname'}")).startsWith("400");
    JsonNode undo = api.ended(api.call("POST", job + "/undo", "{'force':false}"));
    assertThat(api.get(job).get("undone_by")).isEqualTo(undo.get("job"));
    assertThat(site.user.rows("select sum(n) from nights.p")).containsExactly("[2]");
    assertThat(api.problem("POST", job + "/undo", "")).startsWith("409");
    api.send("DELETE", "/api/v1/feeds/nights", "");
  }

  @Test
  void anUploadIsPreviewedLoadedInSplitsSearchedAndExported()
      throws IOException, InterruptedException {
    String request = "{'source':'" + api.upload("my list.xml", Site.items(12_000)) + "'";
    assertThat(api.call("POST", "/infer", request + "}").get("yaml").asText())
        .contains("path: /list/item");
    assertThat(api.call("POST", "/preview?limit=2", request + "}").get("records")).hasSize(2);
    assertThat(api.checked(api.send("POST", "/api/v1/mappings", Site.MAPPING)).get("name").asText())
        .isEqualTo("shop");
    assertThat(api.get("/mappings").findValuesAsText("name")).contains("shop", "rss");
    JsonNode job = api.ended(api.call("POST", "/jobs", request + ",'mapping':'shop'}"));
    assertThat(site.user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(12_000));
    assertThat(
            site.user.rows("select splits > 3 from spillway.job where source like '%/my list.xml'"))
        .containsExactly("[true]");
    assertThat(api.get("/jobs?state=done").findValuesAsText("job"))
        .contains(job.get("job").asText());

    JsonNode children = api.get("/nodes/" + job.get("folder_id") + "/nodes");
    assertThat(Stream.of("page", "limit", "total_count").map(key -> children.get(key).asInt()))
        .containsExactly(1, 25, 12_000);
    assertThat(children.get("data")).hasSize(25);
    assertThat(api.get("/categories").findValuesAsText("attrname")).contains("v");
    assertThat(api.get("/search?category=item&pattern=1199_&limit=4&page=3").get("data"))
        .hasSize(2);
    assertThat(api.send("GET", "/api/v1/export?category=item&pattern=1199_", "").body().lines())
        .hasSize(11);
    api.call("DELETE", "/mappings/shop", "");
    assertThat(api.problem("GET", "/mappings/shop", "")).startsWith("404");
  }

  @Test
  void aJobIsRetriedAndItsRejectsAreReplayed() throws IOException, InterruptedException {
    JsonNode absent =
        api.ended(
            api.call("POST", "/jobs", "{'source':'" + folder.resolve("feeds/late.xml") + "'}"));
    assertThat(absent.get("state").asText()).isEqualTo("failed");
    site.user.file("feeds/late.xml", "<l><late>a & b</late><late>c</late></l>");
    String path = "/jobs/" + absent.get("job").asText();
    assertThat(api.ended(api.call("POST", path + "/retry", "")).get("rejected").asInt())
        .isEqualTo(1);
    assertThat(api.get(path + "/rejects").at("/data/0/xml").asText())
        .isEqualTo("<late>a & b</late>");
    assertThat(
            api.call(
                    "POST",
                    path + "/replay",
                    "{'repair':'ampersands','mapping_yaml':'records: [{path: other, category: late}]'}")
                .get("remarks")
                .toString())
        .contains("took only 0");
    assertThat(
            api.call("POST", path + "/replay", "{'repair':['ampersands']}").get("created").asInt())
        .isEqualTo(1);
    assertThat(api.problem("POST", path + "/cancel", "")).startsWith("409");
    assertThat(
            api.ended(
                    api.checked(
                        api.send(
                            "POST",
                            "/api/v1/jobs?category=sent",
                            "<l><a>1</a><a>2</a></l>",
                            "Content-Type",
                            "application/xml")))
                .get("created")
                .asInt())
        .isEqualTo(2);
  }

  @Test
  void aMendedUploadReplacesTheKeylessNodesOfItsBrokenForerunner()
      throws IOException, InterruptedException {
    for (String end : List.of("<stock>", "<stock>3</stock></l>")) {
      api.ended(
          api.checked(
              api.send(
                  "POST",
                  "/api/v1/jobs?name=stock.xml",
                  "<l><stock>1</stock><stock>2</stock>" + end)));
    }
    assertThat(site.user.rows("select count(*) from category.stock")).containsExactly("[3]");
  }

  @Test
  void theJobOfAFolderTellsOfItsParts() throws IOException, InterruptedException {
    Files.createDirectory(folder.resolve("feeds/two"));
    site.user.file("feeds/two/a.xml", "<l><part>1</part><part>2</part></l>");
    site.user.file("feeds/two/b.xml", "<l><part>3</part><part>4</part>");
    String job =
        api.ended(api.call("POST", "/jobs", "{'source':'" + folder.resolve("feeds/two") + "'}"))
            .get("job")
            .asText();
    Standing.until(
        () ->
            api.get("/jobs/" + job)
                .get("remarks")
                .toString()
                .contains("1 failed or cancelled, 0 with rejects, 0 unfinished"));
    assertThat(api.get("/jobs?part_of=" + job).findValuesAsText("state"))
        .containsExactly("failed", "done");
    assertThat(api.send("GET", "/jobs/" + job, "").body()).contains("b.xml", "badge failed");
  }

  @Test
  void theAllowListHoldsForAllThatTheApiReads() throws IOException, InterruptedException {
    String outside = site.user.file("outside.xml", "<l><own>1</own><own>2</own>");
    for (String path : List.of("/jobs", "/infer", "/preview")) {
      assertThat(api.problem("POST", path, "{'source':'" + outside + "'}"))
          .startsWith("400")
          .contains("sources.allow");
    }
    assertThat(
            api.problem(
                "POST", "/schedules", "{'name':'n','cron':'0 0 * * *','source':'" + outside + "'}"))
        .contains("sources.allow");
    assertThat(
            api.problem(
                "POST",
                "/jobs/"
                    + site.user.run("load", outside, "--json").json().get(0).get("job").asText()
                    + "/retry",
                ""))
        .contains("sources.allow");

    String inside = site.user.file("feeds/cut.xml", "<l><own>1</own><own>2</own>");
    String load = site.user.run("load", inside, "--json").json().get(0).get("job").asText();
    site.user.file("feeds/cut.xml", "<l><own>1</own><own>2</own></l>");
    assertThat(api.ended(api.call("POST", "/jobs/" + load + "/retry", "")).get("state").asText())
        .isEqualTo("done");
  }

  @Test
  void nodesAreMadeChangedAndDownloadedAsAttachments() throws IOException, InterruptedException {
    api.ended(
        api.call(
            "POST",
            "/jobs",
            "{'source':'"
                + api.upload("", "<l><a n='1'/><a n='2'/></l>")
                + "','category':'in/out 5%'}"));
    JsonNode folderId = api.call("POST", "/nodes", "{'name':'Papers'}").get("id");
    JsonNode made =
        api.call(
            "POST",
            "/nodes",
            "{'parent_id':"
                + folderId
                + ",'file':"
                + Json.write(api.upload("a\"ü\r\n.html", "<script>1</script>"))
                + "}");
    String node = "/nodes/" + made.get("id");
    HttpResponse<String> download = api.send("GET", "/api/v1" + node + "/content", "");
    assertThat(download.body()).isEqualTo("<script>1</script>");
    assertThat(download.headers().firstValue("Content-Type")).contains("application/octet-stream");
    assertThat(download.headers().firstValue("Content-Disposition"))
        .contains("attachment; filename=\"a___.html\"; filename*=UTF-8''a%22%C3%BC_.html");
    api.checked(api.send("POST", "/api/v1" + node + "/versions?name=b.txt", "two"));
    assertThat(api.get(node + "/versions").findValuesAsText("mime_type"))
        .containsExactly("text/html", "text/plain");

    String category = node + "/categories/" + Links.encode("in/out 5%");
    api.call("POST", category, "{'n':7}");
    assertThat(api.problem("PATCH", category, "{'n':1.5}")).startsWith("400").contains("integer");
    assertThat(api.get(node).get("categories")).hasToString("{\"in/out 5%\":{\"n\":7}}");
    assertThat(
            api.problem(
                "PATCH", node, "{'name':'x','revision':'" + made.get("revision").asText() + "'}"))
        .startsWith("409");
    assertThat(
            api.call("POST", node + "/copy", "{'parent_id':2000,'name':'Twin'}")
                .get("path")
                .asText())
        .isEqualTo("Enterprise:Twin");
    assertThat(api.problem("DELETE", "/nodes/" + folderId, "")).startsWith("409");
    assertThat(
            api.call("DELETE", "/nodes/" + folderId + "?recursive=true", "").get("deleted").asInt())
        .isEqualTo(2);
    assertThat(api.problem("GET", node + "/content", "")).startsWith("404");
  }

  @Test
  void aPausedScheduleRunsWhenAskedAndStaysPaused() throws IOException, InterruptedException {
    site.user.file("feeds/night-1.xml", "<l><night>1</night><night>2</night></l>");
    api.call(
        "POST",
        "/schedules",
        "{'name':'nächtlich','cron':'0 0 29 2 *','source':'"
            + folder.resolve("feeds/night-*.xml")
            + "'}");
    String schedule = "/schedules/" + Links.encode("nächtlich");
    api.call("POST", schedule + "/pause", "");
    api.call("POST", schedule + "/run", "");
    Standing.until(() -> api.get(schedule + "/runs").at("/data/0/jobs").asInt() == 1);
    assertThat(api.get("/schedules").at("/data/0/paused").asBoolean()).isTrue();
    api.call("DELETE", schedule, "");
    assertThat(api.problem("GET", schedule, "")).startsWith("404");
  }

  @Test
  void settingsHideSecretsAndCannotWidenWhatIsReadOrRun() throws IOException, InterruptedException {
    for (String path : List.of("/api/v1/settings", "/settings", "/api/v1/serverinfo", "/metrics")) {
      assertThat(api.send("GET", path, "").body())
          .isNotEmpty()
          .doesNotContain("hush-hush", api.token);
    }
    for (String key :
        List.of(
            "sources.allow",
            "SPILLWAY_XML_CATALOGS",
            "xml.external_entities",
            "database.url",
            "kafka.sasl.jaas.config",
            "kafka.interceptor.classes",
            "inbox.mapping",
            "blobs.url",
            "console.token",
            "split.size")) {
      assertThat(api.problem("PATCH", "/settings", "{'jobs.keep_days':3,'" + key + "':'true'}"))
          .as(key)
          .contains("cannot be changed here");
    }
    api.send("POST", "/settings", "xml.external_entities=true");
    assertThat(folder.resolve("home/spillway.ini")).doesNotExist();
    assertThat(api.call("PATCH", "/settings", "{'jobs.keep_days':3}").get("data"))
        .filteredOn(setting -> setting.get("awaits_restart").asBoolean())
        .singleElement()
        .satisfies(setting -> assertThat(setting.get("value").asText()).isEqualTo("3"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      GET|/nodes/2000/nodes?limit=1001||400 limit must be from 1 to 1,000
      GET|/nodes/2000/nodes?page=x||400 page: "x" is not of type integer
      GET|/nodes/2000/nodes?name=%E9||400 the parameters are not
      GET|/nodes/99999999999999999999||404
      GET|/jobs/none||404 there is no job
      GET|/jobs?state=runing||400 there is no state
      GET|/search?category=none&pattern=a||404
      GET|/export?category=none||404
      GET|/export?category=a&patern=b||400 there is no parameter
      GET|/nowhere||404
      PUT|/jobs||405
      POST|/jobs|{|400 this is not JSON
      POST|/jobs|[]|400 the body
      POST|/mappings|records: [{pth: a}]|400 mapping:1:12:
      """)
  void aWrongRequestIsAProblemThatSaysWhy(String method, String path, String body, String expected)
      throws IOException, InterruptedException {
    assertThat(api.problem(method, path, body == null ? "" : body)).startsWith(expected);
  }

  @Test
  void aBodyOfUnknownLengthHasItsLimitToo() throws IOException, InterruptedException {
    for (String path : List.of("/api/v1/uploads", "/api/v1/jobs")) {
      assertThat(
              api.plain(
                      "POST",
                      path,
                      HttpRequest.BodyPublishers.ofInputStream(
                          () -> new ByteArrayInputStream(new byte[(4 << 20) + 1])),
                      "Authorization",
                      "Bearer " + api.token)
                  .statusCode())
          .isEqualTo(413);
    }
  }

  /** Routes use what is behind them only when they are called. */
  private static List<Route> routes() {
    return WebConsole.routes(null, null);
  }
}
