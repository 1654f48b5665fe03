package dev.spillway.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import com.microsoft.playwright.CDPSession;
import com.microsoft.playwright.Locator;
import dev.spillway.indexer.json.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A newcomer's way from a folder of files to a feed, and back from a wrong file. */
class ImportInBrowserTest extends InChromium {
  private static final String PRICES =
      "select string_agg(price::text, ' ' order by price) from invoices.invoice__line";

  private static String invoice(String number, String buyer, int price) {
    return """
        <Invoice>
          <ID>%s</ID><IssueDate>2026-03-02</IssueDate><DueDate>2026-04-01</DueDate><Currency>EUR</Currency><Note>Thank you</Note>
          <Seller><Name>Lamp works</Name><Street>1 Example Road</Street><City>Kiel</City><TaxID>DE1</TaxID></Seller>
          <Buyer><Name>%s</Name><Street>2 Sample Street</Street><City>Graz</City><TaxID>AT2</TaxID></Buyer>
          <Line><Item>Lamp for %2$s</Item><Quantity>2</Quantity><Price>%d</Price></Line>
          <Line><Item>Bulb for %2$s</Item><Quantity>6</Quantity><Price>3</Price></Line>
          <Total><Net>100</Net><Tax>19</Tax><Gross>119</Gross></Total>
        </Invoice>
        """
        .formatted(number, buyer, price);
  }

  @Test
  void aFolderIsDroppedKeyedAndLoadedAndAChangedFileIsTriedLoadedAndUndone() throws Exception {
    open();
    Path invoices = Files.createDirectories(folder.resolve("invoices/" + "März-".repeat(25)));
    Files.writeString(invoices.resolveSibling("a.xml"), invoice("A-1", "Ash", 10));
    Files.writeString(invoices.resolveSibling("README.txt"), "No XML.");
    Files.writeString(invoices.resolve("b.xml"), invoice("B-2", "Birch", 20));
    Files.writeString(invoices.resolve("c.xml"), invoice("C-3", "Cedar", 30));
    drop(invoices.getParent());

    assertThat(page.locator("#feed")).hasValue("invoices");
    assertThat(page.locator(".box")).hasText(new String[] {"document3 rows", "line6 rows"});
    page.locator("[data-table='invoices.document']").click();
    press("Key: currency");
    assertThat(page.locator("#faults")).containsText("2 records would replace an earlier one");
    press("Remove the key Currency");
    assertThat(page.locator("#faults")).isEmpty();
    press("Key: invoice_id");
    assertThat(page.locator(".box"))
        .hasText(new String[] {"document3 rows", "invoice3 rows", "…__line6 rows"});
    page.locator("[data-table='invoices.invoice']").click();
    assertThat(page.locator(".key[aria-pressed=true]")).hasAttribute("aria-label", "Key: id");
    look("import-tables");
    page.locator("[data-table='invoices.invoice__line']").click();
    assertThat(page.locator("[data-sheet]:visible")).containsText("Bulb for Cedar");
    press("Load");
    follow("Open the feed");
    assertThat(page.locator("#loads tbody tr")).hasCount(3);
    look("feed");

    page.locator(".box.set").click();
    goFrom("Lamp for Birch", "invoice");
    assertThat(page.locator("#rows tbody tr")).containsText(new String[] {"B-2"});
    assertThat(page.locator("#rows tbody tr")).hasCount(1);
    goFrom("B-2", "line");
    assertThat(page.locator("#rows tbody tr")).hasCount(2);
    goFrom("Bulb for Birch", "document");
    assertThat(page.locator("#rows tbody tr")).containsText("invoices.tar!/invoices/März-März-");
    goFrom("März", "invoice");
    assertThat(page.locator("#rows tbody tr")).containsText("B-2");

    follow("Import more files");
    Path again = Files.createDirectory(folder.resolve("again"));
    Files.writeString(again.resolve("a.xml"), invoice("A-1", "Ash", 10));
    Files.writeString(again.resolve("b.xml"), "");
    Files.writeString(again.resolve("c.xml"), invoice("D-4", "Elm", 40).replace("Note>", "Memo>"));
    drop(again);
    assertThat(page.locator("#preview")).containsText("memo");
    assertThat(page.locator("#forecast > .notice"))
        .hasText("3 files with 2 records (1 created, 1 unchanged). 1 file would fail.");
    assertThat(page.locator("#forecast h2").first()).containsText("b.xml");

    page.goBack();
    drop(Path.of(site.user.file("mended.xml", invoice("B-2", "Birch", 2000))));
    assertThat(page.locator("#forecast")).containsText("1 updated");
    assertThat(page.locator("#forecast .changes")).containsText("2000");
    assertThat(site.user.rows(PRICES)).containsExactly("[\"3 3 3 10 20 30\"]");
    look("import-dry-run");
    page.getByLabel("Delete the records that this file lacks").check();
    assertThat(page.locator("#forecast")).containsText("tick “However many that is”");
    page.getByLabel("However many that is").check();
    assertThat(page.locator("#forecast")).containsText("2 deleted");
    press("Load");
    assertThat(page.locator("#deleted")).hasText("2");
    assertThat(page.locator(".changes")).containsText("2000");
    assertThat(site.user.rows(PRICES)).containsExactly("[\"3 2000\"]");
    press("Undo this job");
    assertThat(page.locator("#created")).hasText("2");
    assertThat(site.user.rows(PRICES)).containsExactly("[\"3 3 3 10 20 30\"]");

    follow("Feeds");
    look("feeds");
    follow("Jobs");
    follow("invoices.tar");
    press("Undo all these jobs");
    assertThat(page.locator("tbody small").filter(new Locator.FilterOptions().setHasText("undone")))
        .hasCount(3);
    assertThat(site.user.rows(PRICES)).containsExactly("[null]");
  }

  /** As from a file manager. */
  private void drop(Path path) {
    page.waitForLoadState();
    CDPSession tools = page.context().newCDPSession(page);
    for (String type : List.of("dragEnter", "dragOver", "drop")) {
      Map<String, Object> data =
          Map.of("items", List.of(), "files", List.of(path.toString()), "dragOperationsMask", 1);
      tools.send(
          "Input.dispatchDragEvent",
          JsonParser.parseString(Json.write(Map.of("type", type, "x", 500, "y", 200, "data", data)))
              .getAsJsonObject());
    }
  }

  private void goFrom(String row, String table) {
    page.locator("#rows tbody tr")
        .filter(new Locator.FilterOptions().setHasText(row))
        .getByText(table, new Locator.GetByTextOptions().setExact(true))
        .click();
  }
}
