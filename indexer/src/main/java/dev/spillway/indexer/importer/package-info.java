/** Carries out the actions of Object Importer control files. */
@Internal
@NullMarked
package dev.spillway.indexer.importer;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
