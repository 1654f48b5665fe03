package dev.spillway.console.backend;

import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.Settings;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The process that the console runs in.
 *
 * @param settings those that it started with
 * @param stored those that it would start with now
 * @param metrics in Prometheus's text format
 */
public record Host(
    Settings settings,
    Supplier<Settings> stored,
    Map<String, @Nullable Object> info,
    Supplier<String> metrics,
    Outages outages) {}
