package dev.spillway.console.backend;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Setting;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.SettingsFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Shows the settings, and changes those that a holder of the token may. A process reads them when
 * it starts.
 */
public final class SettingsEditor {
  /**
   * One setting.
   *
   * @param value with any secret hidden
   * @param awaitsRestart whether this process still has another value
   * @param locked why it cannot be changed here; empty if it can
   */
  public record Entry(
      Setting<?> setting,
      String value,
      Settings.Origin origin,
      boolean awaitsRestart,
      String locked) {}

  private final Settings running;
  private final Settings stored;

  public SettingsEditor(Host host) {
    this.running = host.settings();
    this.stored = host.stored().get();
  }

  public List<Entry> entries() {
    return stored.all().stream()
        .map(
            setting ->
                new Entry(
                    setting,
                    stored.shown(setting),
                    stored.origin(setting),
                    !stored.agreesWith(running, setting),
                    locked(setting)))
        .toList();
  }

  public Map<String, Object> toJson(Entry entry) {
    Map<String, Object> json = stored.describe(entry.setting());
    json.put("expected", entry.setting().type().expected());
    json.put("choices", entry.setting().type().choices());
    json.put("secret", entry.setting().secret());
    json.put("editable", entry.locked().isEmpty());
    json.put("awaits_restart", entry.awaitsRestart());
    return json;
  }

  /**
   * Stores all changes, or none.
   *
   * @param changes by key; nothing to go back to the default
   * @return what is wrong, by key
   */
  public Map<String, String> change(Map<String, Optional<String>> changes) {
    Map<String, String> errors = new LinkedHashMap<>();
    Map<Setting<?>, Optional<String>> checked = new LinkedHashMap<>();
    changes.forEach(
        (key, value) -> {
          try {
            Setting<?> setting = KnownSettings.require(key, "");
            if (!locked(setting).isEmpty()) {
              throw Failure.usage(setting.key() + " cannot be changed here\n" + locked(setting));
            }
            value.ifPresent(text -> SettingsFile.check(setting, text));
            checked.put(setting, value);
          } catch (Failure wrong) {
            errors.put(key, wrong.getMessage());
          }
        });
    if (errors.isEmpty() && !checked.isEmpty()) {
      new SettingsFile(stored.home()).setAll(checked);
    }
    return errors;
  }

  private String locked(Setting<?> setting) {
    return switch (stored.origin(setting)) {
      case ENVIRONMENT -> "Fixed by " + setting.variable() + " in the environment.";
      case FLAG -> "Fixed on the command line.";
      case FILE, DEFAULT ->
          setting.guarded()
              ? "Decides what is read or reached: change it with spillway config set."
              : "";
    };
  }
}
