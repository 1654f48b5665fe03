/** Categories: their tables, the region map that describes them, and how they widen. */
@NullMarked
package dev.spillway.indexer.category;

import org.jspecify.annotations.NullMarked;
