/** Jobs: their place in the order, and running one from its plan to its last batch. */
@NullMarked
package dev.spillway.ingest.job;

import org.jspecify.annotations.NullMarked;
