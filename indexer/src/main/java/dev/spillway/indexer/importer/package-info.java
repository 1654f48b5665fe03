/** Carries out the actions of Object Importer control files. */
@NullMarked
package dev.spillway.indexer.importer;

import org.jspecify.annotations.NullMarked;
