/** Runs a user's own SQL. */
@NullMarked
package dev.spillway.indexer.query;

import org.jspecify.annotations.NullMarked;
