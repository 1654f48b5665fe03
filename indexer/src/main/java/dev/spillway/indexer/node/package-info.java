/** The node API: what people and programs do to single nodes. */
@NullMarked
package dev.spillway.indexer.node;

import org.jspecify.annotations.NullMarked;
