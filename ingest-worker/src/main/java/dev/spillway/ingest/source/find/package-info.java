/**
 * Finds the sources that a location stands for, in folders, on servers and in archives, and opens
 * them.
 */
@Internal
@NullMarked
package dev.spillway.ingest.source.find;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
