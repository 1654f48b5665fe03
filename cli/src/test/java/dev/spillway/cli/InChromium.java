package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Uses the pages in Chromium, and leaves a picture of each in {@code target/screenshots}. */
abstract class InChromium {
  @TempDir Path folder;

  private static Playwright playwright;
  private static Browser browser;
  private final List<String> errors = new CopyOnWriteArrayList<>();
  Site site;
  Client api;
  Page page;

  @BeforeAll
  static void launch() {
    Path chromium = Tools.require("chromium", "chromium-browser", "google-chrome");
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium));
    PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
  }

  @AfterAll
  static void quit() {
    if (playwright != null) {
      playwright.close();
      playwright = null;
    }
  }

  /** Starts Spillway, and follows the link that it prints. */
  void open() throws IOException, InterruptedException {
    site = new Site(folder);
    site.user.environment.put("SPILLWAY_SOURCES_SETTLE_SECONDS", "0");
    Standing up = site.start("up");
    api = new Client(up);
    page = browser.newContext(new Browser.NewContextOptions().setViewportSize(1360, 820)).newPage();
    page.onConsoleMessage(
        message -> {
          if (message.type().equals("error")) {
            errors.add(page.url() + ": " + message.text());
          }
        });
    page.onPageError(errors::add);
    page.navigate(up.link());
  }

  @AfterEach
  void findNoErrorInTheBrowsersConsole() {
    page.context().close();
    site.close();
    assertThat(errors).isEmpty();
  }

  void press(String button) {
    page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(button).setExact(true))
        .click();
  }

  void follow(String link) {
    page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(link).setExact(true)).click();
  }

  /** Takes a picture, and another in the dark on a phone, whose screen the page must fit. */
  void look(String name) {
    page.waitForLoadState();
    page.screenshot(
        new Page.ScreenshotOptions().setPath(Path.of("target", "screenshots", name + ".png")));
    page.setViewportSize(380, 820);
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
    page.screenshot(
        new Page.ScreenshotOptions()
            .setPath(Path.of("target", "screenshots", name + "-phone.png")));
    assertThat((int) page.evaluate("document.documentElement.scrollWidth"))
        .as(name)
        .isLessThanOrEqualTo(380);
    page.setViewportSize(1360, 820);
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.LIGHT));
  }
}
