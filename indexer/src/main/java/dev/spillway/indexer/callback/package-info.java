/** Lets plug-ins see, change and refuse what happens to nodes. */
@NullMarked
package dev.spillway.indexer.callback;

import org.jspecify.annotations.NullMarked;
