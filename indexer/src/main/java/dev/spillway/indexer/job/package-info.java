/** Jobs in the database: their rows, high-water marks, counts and rejects. */
@NullMarked
package dev.spillway.indexer.job;

import org.jspecify.annotations.NullMarked;
