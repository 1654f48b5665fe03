/** Kinds of node that a plug-in adds, with their fields, actions and roles. */
@NullMarked
package dev.spillway.indexer.subtype;

import org.jspecify.annotations.NullMarked;
