/**
 * Infers the tables of a feed, and lets them grow: from what it remembers and a census to a
 * mapping.
 */
@NullMarked
package dev.spillway.ingest.feed;

import org.jspecify.annotations.NullMarked;
