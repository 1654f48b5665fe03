package dev.spillway.common.settings;

import java.util.Locale;
import java.util.Optional;

/**
 * The one declaration of a setting.
 *
 * @param key {@code section.name}, as in the INI file
 * @param defaultText the default as a user would write it; empty if the help says what then happens
 * @param secret whether the value must never be shown
 * @param guarded whether it decides what is read, run or reached, so that the console cannot change
 *     it
 * @param readOnce whether a process reads it only when it starts
 */
public record Setting<T>(
    String key,
    SettingType<T> type,
    String defaultText,
    String help,
    boolean secret,
    boolean guarded,
    boolean readOnce) {

  static <T> Setting<T> of(String key, SettingType<T> type, String defaultText, String help) {
    return new Setting<>(key, type, defaultText, help, false, false, false);
  }

  Setting<T> asSecret() {
    return new Setting<>(key, type, defaultText, help, true, guarded, readOnce);
  }

  Setting<T> asGuarded() {
    return new Setting<>(key, type, defaultText, help, secret, true, readOnce);
  }

  Setting<T> asReadOnce() {
    return new Setting<>(key, type, defaultText, help, secret, guarded, true);
  }

  /** Why it cannot be set for the whole cluster, if it cannot. */
  public Optional<String> whyLocal() {
    if (secret) {
      return Optional.of("it is a secret");
    } else if (guarded) {
      return Optional.of("it decides what is read, run or reached");
    }
    return section().equals("topics")
        ? Optional.of("the topics are created before the cluster's settings can be read")
        : Optional.empty();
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
