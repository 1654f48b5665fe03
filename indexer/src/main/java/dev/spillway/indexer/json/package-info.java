/** Values as JSON, and back. */
@NullMarked
package dev.spillway.indexer.json;

import org.jspecify.annotations.NullMarked;
