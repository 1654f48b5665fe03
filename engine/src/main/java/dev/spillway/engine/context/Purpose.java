package dev.spillway.engine.context;

import dev.spillway.common.monitor.Metrics;
import dev.spillway.indexer.database.Database;
import java.util.function.Consumer;

/**
 * What a process uses the engine for.
 *
 * @param client what its sessions show to other processes
 * @param standing whether it runs until it is stopped, and so waits for a service that is away
 * @param say hears what is wrong with a service's settings, and whom the process waits for
 */
public record Purpose(
    Database.Client client, boolean standing, Metrics metrics, Consumer<String> say) {}
