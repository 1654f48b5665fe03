package dev.spillway.console.page;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Setting;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.SettingsEditor;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The form of all settings, drawn from their declarations. */
public final class SettingsPage {
  /** The page. */
  public record View(Map<String, List<Field>> sections, String file, boolean saved) {
    public List<Field> wrong() {
      return sections.values().stream()
          .flatMap(List::stream)
          .filter(field -> !field.error().isEmpty())
          .toList();
    }

    /** The keys that await a restart. */
    public List<String> pending() {
      return sections.values().stream()
          .flatMap(List::stream)
          .filter(field -> field.entry().awaitsRestart())
          .map(Field::key)
          .toList();
    }
  }

  /** A setting, with the text that its input holds. That of a secret is always empty. */
  public record Field(SettingsEditor.Entry entry, String text, String error) {
    public Setting<?> setting() {
      return entry.setting();
    }

    public String key() {
      return setting().key();
    }

    /** The declared choices, and another spelling if the file has one. */
    public List<String> choices() {
      List<String> declared = setting().type().choices();
      return declared.isEmpty()
          ? declared
          : Stream.concat(declared.stream(), Stream.of(text)).distinct().toList();
    }
  }

  private final Backend backend;

  SettingsPage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/settings", call -> show(call, Map.of(), Map.of())),
        Route.post("/settings", this::save));
  }

  /**
   * Only what differs from what the form was sent with is stored, so that it undoes nobody else's
   * change.
   */
  private void save(Call call) throws IOException {
    FormValues form = call.form();
    Map<String, Optional<String>> changes = new LinkedHashMap<>();
    for (String key : form.names()) {
      if (!key.startsWith("was.")
          && !key.equals("clear")
          && !key.equals("cluster")
          && !form.text(key).equals(form.text("was." + key))) {
        changes.put(key, form.optional(key).map(String::strip).filter(text -> !text.isEmpty()));
      }
    }
    form.all("clear").forEach(key -> changes.put(key, Optional.empty()));
    Map<String, String> errors = new SettingsEditor(backend).change(changes, form.flag("cluster"));
    errors.forEach(
        (key, error) -> {
          if (KnownSettings.find(key).filter(setting -> setting.key().equals(key)).isEmpty()) {
            throw Failure.usage(error);
          }
        });
    if (errors.isEmpty()) {
      call.redirect("/settings?saved=true");
    } else {
      show(call, changes, errors);
    }
  }

  private void show(Call call, Map<String, Optional<String>> entered, Map<String, String> errors) {
    Map<String, List<Field>> sections = new LinkedHashMap<>();
    for (SettingsEditor.Entry entry : new SettingsEditor(backend).entries()) {
      String key = entry.setting().key();
      String text =
          entry.setting().secret()
              ? ""
              : entry.locked().isEmpty() && entered.containsKey(key)
                  ? entered.get(key).orElse("")
                  : entry.value();
      String otherwise =
          entry.setting().secret() && entered.containsKey(key)
              ? "Make this change again: a secret is never sent back."
              : "";
      sections
          .computeIfAbsent(entry.setting().section(), unused -> new ArrayList<>())
          .add(new Field(entry, text, errors.getOrDefault(key, otherwise)));
    }
    Pages.show(
        call,
        "settings",
        new View(
            sections,
            backend.host().settings().home().settingsFile().toString(),
            call.query().flag("saved")));
  }
}
