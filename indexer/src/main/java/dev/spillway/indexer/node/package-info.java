/** Single nodes. */
@NullMarked
package dev.spillway.indexer.node;

import org.jspecify.annotations.NullMarked;
