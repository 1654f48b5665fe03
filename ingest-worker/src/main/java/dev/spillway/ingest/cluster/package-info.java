/** A worker in a cluster: it turns requests into tasks, chooses among its tasks, and does them. */
@Internal
@NullMarked
package dev.spillway.ingest.cluster;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
