package dev.spillway.console.backend;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Setting;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.SettingsFile;
import dev.spillway.indexer.upkeep.ClusterSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Shows the settings, and changes those that a holder of the token may. */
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

  private final ClusterSettings cluster;
  private final Backend backend;

  public SettingsEditor(Backend backend) {
    this.backend = backend;
    this.cluster = new ClusterSettings(backend.database());
    this.running = backend.host().settings();
    this.stored = backend.host().stored().get();
    Map<String, String> shared = cluster.all();
    stored.useCluster(shared);
    running.useCluster(
        shared); // It may be a second behind, which would look like a need to restart.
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
    json.put("for_cluster", entry.setting().whyLocal().isEmpty());
    json.put("awaits_restart", entry.awaitsRestart());
    return json;
  }

  /**
   * Stores all changes, or none.
   *
   * @param changes by key; nothing to go back to the default
   * @param forAll whether they are for all processes. The file then loses its own values of them,
   *     which would hide them here.
   * @return what is wrong, by key
   */
  public Map<String, String> change(Map<String, Optional<String>> changes, boolean forAll) {
    Map<String, String> errors = new LinkedHashMap<>();
    Map<Setting<?>, Optional<String>> checked = new LinkedHashMap<>();
    changes.forEach(
        (key, value) -> {
          try {
            Setting<?> setting = KnownSettings.require(key, "");
            if (!locked(setting).isEmpty()) {
              throw Failure.usage(setting.key() + " cannot be changed here\n" + locked(setting));
            }
            if (forAll) {
              ClusterSettings.check(setting, value);
            } else if (value.isEmpty() && stored.origin(setting) == Settings.Origin.CLUSTER) {
              throw Failure.usage(
                  setting.key() + " is set for all processes, so it must be removed for all");
            }
            value.ifPresent(text -> SettingsFile.check(setting, text));
            checked.put(setting, value);
          } catch (Failure wrong) {
            errors.put(key, wrong.getMessage());
          }
        });
    if (errors.isEmpty() && !checked.isEmpty()) {
      if (forAll) {
        cluster.change(checked, backend.engine().control());
        checked.keySet().removeIf(setting -> stored.origin(setting) != Settings.Origin.FILE);
        checked.replaceAll((setting, value) -> Optional.empty());
      }
      if (!checked.isEmpty()) {
        new SettingsFile(stored.home()).setAll(checked);
      }
    }
    return errors;
  }

  private String locked(Setting<?> setting) {
    return switch (stored.origin(setting)) {
      case ENVIRONMENT -> "Fixed by " + setting.variable() + " in the environment.";
      case FLAG -> "Fixed on the command line.";
      case FILE, CLUSTER, DEFAULT ->
          setting.guarded()
              ? "Decides what is read or reached: change it with spillway config set."
              : "";
    };
  }
}
