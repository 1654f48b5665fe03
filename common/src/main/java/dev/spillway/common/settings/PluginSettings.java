package dev.spillway.common.settings;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.plugin.PluginSetting;
import dev.spillway.common.plugin.SettingsPlugin;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/** The settings that the plug-ins on the class path declare. */
final class PluginSettings {
  private PluginSettings() {}

  static List<Setting<?>> all() {
    return declared().stream().<Setting<?>>map(PluginSettings::settingOf).toList();
  }

  /** Lets each read its value from some settings. */
  static void connect(Settings settings) {
    for (PluginSetting<?> declared : declared()) {
      Setting<?> setting = settingOf(declared);
      settings.get(setting); // Its default may be wrong.
      declared.readFrom(() -> settings.get(setting));
    }
  }

  private static Collection<PluginSetting<?>> declared() {
    Map<String, PluginSetting<?>> all = new LinkedHashMap<>();
    try {
      for (SettingsPlugin plugin : ServiceLoader.load(SettingsPlugin.class)) {
        for (PluginSetting<?> setting : plugin.settings()) {
          String section = settingOf(setting).section();
          if (all.put(setting.key(), setting) != null
              || KnownSettings.ALL.stream().anyMatch(own -> own.section().equals(section))) {
            throw Failure.usage(
                "the plug-in %s declares the setting %s, but that key or its section is taken"
                    .formatted(plugin.getClass().getName(), setting.key()));
          }
        }
      }
    } catch (ServiceConfigurationError | LinkageError | IllegalArgumentException e) {
      throw Failure.usage(
          "a plug-in's settings cannot be loaded: "
              + Failure.reason(requireNonNullElse(e.getCause(), e)));
    }
    return all.values();
  }

  private static Setting<?> settingOf(PluginSetting<?> declared) {
    PluginSetting.Rule rule = declared.rule();
    SettingType<?> type =
        rule.type() == Integer.class
            ? SettingType.number(rule.least(), rule.most())
            : rule.type() == Boolean.class
                ? SettingType.BOOLEAN
                : rule.choices().isEmpty()
                    ? SettingType.TEXT
                    : SettingType.oneOf(rule.choices().toArray(String[]::new));
    return new Setting<>(
        declared.key(),
        type,
        declared.defaultText(),
        declared.help(),
        declared.isSecret(),
        declared.isGuarded(),
        false);
  }
}
