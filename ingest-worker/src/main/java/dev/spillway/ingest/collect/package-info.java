/**
 * Finds the sources that a location stands for, in folders, on servers and in archives, and opens
 * them.
 */
@NullMarked
package dev.spillway.ingest.collect;

import org.jspecify.annotations.NullMarked;
