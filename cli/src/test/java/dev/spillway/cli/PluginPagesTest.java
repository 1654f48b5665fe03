package dev.spillway.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import org.junit.jupiter.api.Test;

/** The pages know a plug-in's subtypes and settings. */
@SuppressWarnings("try") // The plug-in is only opened and closed.
class PluginPagesTest extends InChromium {
  @Test
  void anAddressIsCreatedEditedSearchedAndLoaded() throws Exception {
    try (Plugin plugin = Plugin.addressBook(folder)) {
      open();
      follow("Settings");
      page.getByLabel("addresses.usual_state").fill("MA");
      press("Save for all processes");
      assertThat(page.locator("#section-addresses .badge")).hasText("cluster");
      assertThat(folder.resolve("home/spillway.ini")).doesNotExist();

      follow("Nodes");
      create("New address book", "Friends");
      press("Create");
      create("New address", "Poe");
      page.getByLabel("Last name").fill("Poe");
      page.locator("[name='p.city']").fill("Salem");
      page.getByLabel("Zip code").fill("1");
      press("Create");
      assertThat(page.getByRole(AriaRole.ALERT)).containsText("five digits");
      look("address-form");
      page.getByLabel("Zip code").fill("02110");
      press("Create");
      follow("Edit");
      page.locator("[name='p.city']").fill("Boston");
      press("Save");
      follow("Approve");
      page.getByLabel("Your name").fill("the office");
      press("Approve");
      assertThat(page.locator("#fields")).containsText("the office");
      look("address");
      follow("Mailing label");
      press("Mailing label");
      assertThat(page.locator("#answer")).containsText("Boston MA 02110");

      site.user.ok("mappings", "add", Plugin.ADDRESS_BOOK.resolve("addresses.yaml").toString());
      follow("Import");
      page.locator("[type=file]")
          .first()
          .setInputFiles(Plugin.ADDRESS_BOOK.resolve("addresses.xml"));
      startFrom("addresses");
      assertThat(page.locator("#preview")).containsText("(subtype)");
      press("Load");
      assertThat(page.locator("#created")).hasText("2");

      follow("Search");
      page.getByLabel("Category").selectOption("address");
      assertThat(page.locator("#hits tbody tr")).hasCount(3);
      page.getByLabel("Attribute").selectOption("city");
      page.getByLabel("Pattern").fill("boston");
      press("Search");
      assertThat(page.locator("#hits td.lead a")).hasText(new String[] {"Poe", "Roe"});
      look("address-search");
    }
  }

  private void startFrom(String mapping) {
    page.locator("#mapping-tab").click();
    page.getByLabel("Start from").selectOption(mapping);
  }

  private void create(String kind, String name) {
    page.getByText("New", new Page.GetByTextOptions().setExact(true)).click();
    follow(kind);
    page.locator("[name='p.name']").fill(name);
  }
}
