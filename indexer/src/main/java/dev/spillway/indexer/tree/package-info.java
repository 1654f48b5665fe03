/** The stored nodes: where they hang, their versions, and their removal. */
@NullMarked
package dev.spillway.indexer.tree;

import org.jspecify.annotations.NullMarked;
