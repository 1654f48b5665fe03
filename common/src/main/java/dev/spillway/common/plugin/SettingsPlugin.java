package dev.spillway.common.plugin;

import java.util.List;

/**
 * Adds settings, which are then given and shown like Spillway's own. Implementations are found by
 * {@link java.util.ServiceLoader}.
 */
public interface SettingsPlugin {
  /** Returns the same objects each time, such as constants, since they are given their values. */
  List<PluginSetting<?>> settings();
}
