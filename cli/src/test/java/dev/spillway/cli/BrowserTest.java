package dev.spillway.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.spillway.console.http.Links;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Goes through every page as a user would. */
class BrowserTest extends InChromium {
  private static final String MARKUP =
      "\"'></textarea></title><img src=x id=made onerror=alert(1)>";

  @BeforeEach
  void start() throws IOException, InterruptedException {
    open();
  }

  @Test
  void aFileThatIsLoadedAsItIsOfferedMakesAFeed() {
    page.getByLabel("Choose files")
        .setInputFiles(
            Path.of(System.getProperty("project.root"), "examples", "orders", "monday.xml"));
    assertThat(page.locator("#preview")).containsText("Harbour Street");

    press("Load");

    Standing.until(
        () ->
            site.user
                .run("sql", "--json", "select count(*) as n from monday.order__line")
                .out()
                .contains("3"));
    assertThat(site.user.ok("feeds").out()).contains("monday");
  }

  @Test
  void aHeldFileIsComparedLetThroughAndUndone() throws IOException {
    String xml = "<l><p k='a' n='%s'/><p k='b' n='2'/><p k='%s' n='3'/></l>";
    site.user.ok(
        "load",
        site.user.file("mon.xml", xml.formatted("1", "c")),
        "--feed",
        "shop",
        "--key",
        "@k");
    String file =
        site.user.file(
            "shop.xml", xml.formatted(MARKUP.replace("<", "&lt;").replace("'", "&apos;"), "d"));
    page.navigate(api.base + Links.to("/import", "source", file));
    assertThat(page.locator("#preview")).containsText("shop.p");
    assertThat(page.locator("#forecast")).containsText("widen the column shop.p.n");
    press("Dry run");
    assertThat(page.locator("#outcome")).containsText("widen the column shop.p.n");
    look("dry-run");

    page.navigate(
        api.base
            + "/jobs/"
            + site.user
                .run(
                    "load",
                    file,
                    "--feed",
                    "shop",
                    "--sync",
                    "--force",
                    "--max-changed",
                    "10",
                    "--json")
                .job());
    press("Show what it would change");
    assertThat(page.locator(".changes")).containsText("onerror");
    assertThat(page.locator("#made")).hasCount(0);
    look("held");
    press("Let it through");
    assertThat(page.locator(".changes tbody")).hasCount(3);
    look("changes");
    press("Undo this job");

    assertThat(page.locator("#deleted")).hasText("1");
    assertThat(page.locator("header.top")).containsText("Puts back what job");
    assertThat(site.user.rows("select string_agg(k || n, '' order by k) from shop.p"))
        .containsExactly("[\"a1b2c3\"]");
  }

  @Test
  void aFileIsUploadedMappedLoadedMendedSearchedAndEdited() throws IOException {
    look("import");
    String catalog =
        Files.readString(Path.of(System.getProperty("project.root"), "examples", "catalog.xml"));
    page.getByLabel("Choose files")
        .setInputFiles(
            Path.of(
                site.user.file(
                    "catalog.xml", catalog.replace("Salt &amp; pepper", "Salt & pepper"))));
    assertThat(page.locator("#preview")).containsText("catalog.product");
    assertThat(page.locator("#faults")).containsText("tick “ampersands” under Repair");
    look("import-reject");
    page.locator("#mapping-tab").click();
    assertThat(page.locator(".sheet .yaml-name").first()).hasText("name");
    look("mapping");
    page.getByText("Options", new Page.GetByTextOptions().setExact(true)).click();
    page.getByLabel("Feed", new Page.GetByLabelOptions().setExact(true)).clear();
    page.getByLabel("Encoding").focus();
    assertThat(page.locator("#yaml")).not().hasValue(Pattern.compile("schema: catalog"));
    assertThat(page.locator("#preview")).containsText("Copper kettle");
    page.getByLabel("ampersands").check();
    assertThat(page.locator("#reading .notice")).hasCount(0);
    page.getByLabel("ampersands").uncheck();
    assertThat(page.locator("#reading .notice")).containsText("damaged");

    Locator mapping = page.locator("#yaml");
    String inferred = mapping.inputValue();
    mapping.fill(inferred.replace("category:", "categry:"));
    assertThat(page.locator(".gutter .faulty"))
        .hasText(
            String.valueOf(inferred.substring(0, inferred.indexOf("category:")).lines().count()));
    assertThat(page.locator("#faults")).containsText("Did you mean");
    look("mapping-fault");
    mapping.fill(
        inferred
            .replace("category: product", "category: product\n    key: \"@sku\"\n    name: name")
            .replace("price_currency:", "currency:"));
    assertThat(page.locator("#preview .key.fixed")).hasCount(1);
    press("Save mapping");
    assertThat(page.locator("#outcome")).containsText("Saved the mapping catalog");

    mapping.fill(mapping.inputValue() + "# again");
    press("Save mapping");
    press("replace it");
    assertThat(page.locator("#outcome")).containsText("Saved the mapping catalog");
    press("Start over"); // Playwright says no to the question.
    assertThat(mapping.inputValue()).endsWith("# again");

    press("Load");
    assertThat(page.locator(".reject mark")).hasText("&");
    assertThat(page.locator("#created")).hasText("4");
    look("job");
    assertThat(page.getByLabel("ampersands")).isChecked();
    press("Replay");
    assertThat(page.locator("#created")).hasText("1");

    follow("Open table product");
    assertThat(page.locator("tbody tr")).hasCount(5);
    look("table");
    page.getByLabel("Pattern").fill("PEPPER");
    press("Search");
    follow("Find it inside values");
    assertThat(page.locator("tbody mark")).hasText("Salt & pepper mills");
    look("search");
    assertThat(Files.readAllLines(page.waitForDownload(() -> follow("CSV")).path())).hasSize(2);

    follow("Salt & pepper mills");
    look("node");
    follow("Edit product");
    page.locator("[name='p.price']").fill("9,90");
    press("Save");
    assertThat(page.getByRole(AriaRole.ALERT)).containsText("not of type decimal");
    look("form");
    page.locator("[name='p.price']").fill("9.90");
    site.user.ok(
        "node",
        "categories",
        "update",
        site.user.id("ML-204"),
        "product",
        "price=1",
        "currency=CHF");
    press("Save");
    assertThat(page.getByRole(AriaRole.ALERT)).containsText("has changed price to \"1\"");
    press("Save");
    assertThat(page.locator("aside")).containsText("Edited by hand");
    assertThat(site.user.rows("select price, currency from category.product where sku = 'ML-204'"))
        .containsExactly("[9.90,\"CHF\"]");

    follow("catalog");
    page.getByText("New", new Page.GetByTextOptions().setExact(true)).click();
    follow("New document");
    page.getByLabel("File").setInputFiles(Path.of(site.user.file("lease.txt", "signed")));
    assertThat(page.locator("[name='p.name']")).hasValue("lease.txt");
    press("Create");
    assertThat(page.waitForDownload(() -> follow("Download 6 B")).path()).hasContent("signed");
    look("document");
    follow("catalog");
    look("folder");
    site.user.load("<item k='1'/>", "key: '@k', attributes: {other: '@k'}");
    follow("Search");
    page.getByLabel("Category").selectOption("product");
    assertThat(page.locator("#hits")).containsText("Copper kettle");
    page.getByLabel("Attribute").selectOption("currency");
    assertThat(page.getByLabel("Names and keys too")).not().isChecked();
    follow("Jobs");
    look("jobs");
  }

  @Test
  void aScheduleIsAddedAndRunAndASettingIsSavedOnceItIsRight() throws IOException {
    site.user.file("feed-1.xml", Site.items(3));
    follow("Schedules");
    look("no-schedule");
    page.getByLabel("Name").fill("nightly");
    page.getByLabel("Source").fill(folder + "/feed-*.xml");
    page.getByLabel("Times").fill("0 0 30 2 *");
    press("Add schedule");
    assertThat(page.getByRole(AriaRole.ALERT)).containsText("never comes");
    page.getByLabel("Times").fill("30 2 29 2 *");
    press("Add schedule");
    press("Run now");
    assertThat(page.locator("td.lines")).hasText("1 job");
    look("schedules");
    press("Pause");
    assertThat(page.locator("h2 .badge")).hasText("paused");

    follow("Settings");
    assertThat(page.getByLabel("sources.allow")).isDisabled();
    page.getByLabel("split.size").fill("lots");
    page.getByLabel("s3.secret_key").fill("hush");
    page.getByLabel("log.level").selectOption("warn");
    press("Save for this host");
    assertThat(page.locator("[id='note-s3.secret_key']")).containsText("again");
    assertThat(page.locator("[id='note-split.size']"))
        .containsText("must be a size from 1B to 16GB, not \"lots\"");
    assertThat(folder.resolve("home/spillway.ini")).doesNotExist();
    look("setting-fault");
    page.getByLabel("split.size").fill("32MB");
    press("Save for this host");
    assertThat(page.locator(".setting").getByText("needs a restart")).hasCount(2);
    assertThat(Files.readAllLines(folder.resolve("home/spillway.ini")))
        .filteredOn(line -> line.contains("="))
        .containsExactlyInAnyOrder("size = 32MB", "level = warn");
    look("settings");

    press("Log out");
    page.navigate(api.base + "/search");
    look("login");
    page.getByLabel("Token").fill(api.token);
    press("Log in");
    assertThat(page.locator("h1")).hasText("Search");
  }

  @Test
  void markupInEveryKindOfNameAndValueStaysText() throws IOException, InterruptedException {
    String yaml =
        "name: M\nrecords: [{path: item, category: M, key: k, name: k, attributes: {M: k, list: {path: k, many: true}, idle: '@a', n: {path: n, type: integer}, F: {path: k, type: file}, S: {each: k, attributes: {M: .}}},"
            + " properties: {description: k, url: u, file_name: k, mime_type: k, content: k}, extended_data: {M: k}}]";
    yaml =
        yaml.replace("M", Json.write(MARKUP))
            .replace("F:", Json.write("f" + MARKUP) + ":")
            .replace("S:", Json.write("s" + MARKUP) + ":");
    String item = "<item><k><![CDATA[" + MARKUP + "]]></k><u>javascript:alert(1)</u>";
    String source =
        api.upload(
            "<img src=x id=made>.xml",
            "<l>"
                + item
                + "</item>"
                + item
                + "<n><![CDATA["
                + MARKUP
                + "]]></n></item><item><img src=x id=made></item></l>");
    api.checked(api.send("POST", "/api/v1/mappings", yaml));
    JsonNode job =
        api.ended(
            api.checked(
                api.send(
                    "POST",
                    "/api/v1/jobs",
                    Json.write(Map.of("source", source, "mapping", MARKUP)))));
    assertThat(job.get("created").asInt()).as("%s", job).isEqualTo(1);
    JsonNode failed =
        api.ended(
            api.checked(
                api.send(
                    "POST", "/api/v1/jobs", Json.write(Map.of("source", folder + "/" + MARKUP)))));
    api.checked(
        api.send(
            "POST",
            "/api/v1/schedules",
            Json.write(
                Map.of("name", "s", "cron", "0 0 29 2 *", "source", folder + "/" + MARKUP))));
    api.call("POST", "/schedules/s/run", "");
    Standing.until(() -> api.get("/schedules/s").at("/last/state").asText().equals("failed"));
    site.user.ok("config", "set", "sftp.key", "\"><img src=x id=made>");

    String node = "/nodes/" + api.get("/nodes/" + job.get("folder_id") + "/nodes").at("/data/0/id");
    List<String> paths =
        new ArrayList<>(
            List.of(
                "/jobs",
                "/jobs/" + failed.get("job").asText(),
                "/nodes/2000",
                "/nodes/" + job.get("folder_id"),
                node,
                node + "/form?action=update",
                node + "/form?action=delete",
                Links.to(node + "/form?role=categories&action=update", "about", MARKUP),
                "/search",
                Links.to("/search", "category", MARKUP, "pattern", MARKUP),
                "/schedules",
                "/schedules/s/runs",
                "/settings",
                Links.to("/login", "next", "/a" + MARKUP.replace(" ", "/"))));
    try (Database database = site.user.database()) {
      new Rejects(database)
          .causes(job.get("job").asText())
          .forEach(cause -> paths.add("/jobs/" + job.get("job").asText() + "?cause=" + cause.id()));
    }
    site.user.ok(
        "load",
        site.user.file("<img src=x id=made>.xml", "<l>" + item + "</item>" + item + "</item></l>"),
        "--feed",
        "marked");
    paths.addAll(List.of("/feeds/marked", "/feeds/marked?table=marked.document"));
    for (String path : paths) {
      page.navigate(api.base + path);
      findItInert();
    }
    page.navigate(api.base + Links.to("/import", "source", source));
    assertThat(page.locator("#preview")).containsText("img.document");
    page.locator("#mapping-tab").click();
    page.getByLabel("Start from").selectOption(MARKUP);
    assertThat(page.locator("#preview .box strong"))
        .hasText(new String[] {MARKUP, "…__s" + MARKUP});
    assertThat(page.locator("#yaml")).hasValue(yaml);
    findItInert();
    assertThat(api.send("GET", "/nodes/" + Links.encode("<img id=made>"), "").body())
        .contains("&lt;img")
        .doesNotContain("<img id=made");
  }

  private void findItInert() {
    assertThat(page.content()).as(page.url()).contains("id=made");
    assertThat(page.locator("#made, [onerror], [href^='javascript']").count())
        .as(page.url())
        .isZero();
  }
}
