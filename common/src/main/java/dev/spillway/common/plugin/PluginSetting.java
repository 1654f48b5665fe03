package dev.spillway.common.plugin;

import dev.spillway.common.api.Internal;
import java.util.List;
import java.util.function.Supplier;

/**
 * The declaration of a plug-in's setting, and the way to read it. A key has the form {@code
 * section.name}, in lower case, with a section that Spillway does not use.
 */
public final class PluginSetting<T> {
  /** What it accepts. The choices are empty for any text, and the bounds hold for a number. */
  @Internal
  public record Rule(Class<?> type, List<String> choices, int least, int most) {}

  private final String key;
  private final Class<T> type;
  private final T fallback;
  private final String help;
  private final Rule rule;
  private boolean secret;
  private boolean guarded;
  private volatile Supplier<?> value;

  private PluginSetting(String key, Class<T> type, T fallback, String help, Rule rule) {
    if (!key.matches("[a-z][a-z0-9]*\\.[a-z][a-z0-9_]*")) {
      throw new IllegalArgumentException(
          "the key of a setting is like addresses.usual_state, not " + key);
    }
    this.key = key;
    this.type = type;
    this.fallback = fallback;
    this.help = help;
    this.rule = rule;
    this.value = () -> fallback;
  }

  /** Any text. */
  public static PluginSetting<String> text(String key, String fallback, String help) {
    return choice(key, fallback, List.of(), help);
  }

  /** One of some words. */
  public static PluginSetting<String> choice(
      String key, String fallback, List<String> choices, String help) {
    return new PluginSetting<>(
        key, String.class, fallback, help, new Rule(String.class, List.copyOf(choices), 0, 0));
  }

  /** A whole number that is not negative. */
  public static PluginSetting<Integer> number(
      String key, int fallback, int least, int most, String help) {
    return new PluginSetting<>(
        key, Integer.class, fallback, help, new Rule(Integer.class, List.of(), least, most));
  }

  /** True or false. */
  public static PluginSetting<Boolean> flag(String key, boolean fallback, String help) {
    return new PluginSetting<>(
        key, Boolean.class, fallback, help, new Rule(Boolean.class, List.of(), 0, 0));
  }

  /** Keeps its value out of pages, output and logs, and out of the cluster's settings. */
  public PluginSetting<T> secret() {
    secret = true;
    return this;
  }

  /**
   * Keeps the console and the cluster's settings from changing it, as suits one that says what is
   * read, run or reached.
   */
  public PluginSetting<T> guarded() {
    guarded = true;
    return this;
  }

  /**
   * Its value now, which a change for the whole cluster alters while the process runs. In a program
   * with several engines it is that of the last one opened, and before any it is the default.
   */
  public T get() {
    return type.cast(value.get());
  }

  public String key() {
    return key;
  }

  @Internal
  public String help() {
    return help;
  }

  @Internal
  public String defaultText() {
    return String.valueOf(fallback);
  }

  @Internal
  public Rule rule() {
    return rule;
  }

  @Internal
  public boolean isSecret() {
    return secret;
  }

  @Internal
  public boolean isGuarded() {
    return guarded;
  }

  @Internal
  public void readFrom(Supplier<?> source) {
    value = source;
  }
}
