/** Tells what a job has changed. */
@NullMarked
package dev.spillway.indexer.change;

import org.jspecify.annotations.NullMarked;
