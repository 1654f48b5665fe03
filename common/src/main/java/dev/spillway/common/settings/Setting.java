package dev.spillway.common.settings;

import java.util.Locale;

/**
 * The one declaration of a setting.
 *
 * @param key {@code section.name}, as in the INI file
 * @param defaultText the default as a user would write it; empty if the help says what then happens
 * @param secret whether the value must never be shown
 * @param guarded whether it decides what is read, run or reached, so that the console cannot change
 *     it
 */
public record Setting<T>(
    String key,
    SettingType<T> type,
    String defaultText,
    String help,
    boolean secret,
    boolean guarded) {

  static <T> Setting<T> of(String key, SettingType<T> type, String defaultText, String help) {
    return new Setting<>(key, type, defaultText, help, false, false);
  }

  Setting<T> asSecret() {
    return new Setting<>(key, type, defaultText, help, true, guarded);
  }

  Setting<T> asGuarded() {
    return new Setting<>(key, type, defaultText, help, secret, true);
  }

  public String section() {
    return key.substring(0, key.indexOf('.'));
  }

  public String name() {
    return key.substring(key.indexOf('.') + 1);
  }

  /** The environment variable that sets it. */
  public String variable() {
    return "SPILLWAY_" + key.toUpperCase(Locale.ROOT).replace('.', '_');
  }
}
