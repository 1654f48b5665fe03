/** A worker in a cluster: it turns requests into tasks, chooses among its tasks, and does them. */
@NullMarked
package dev.spillway.ingest.task;

import org.jspecify.annotations.NullMarked;
