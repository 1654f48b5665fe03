/** Makes a mapping from what a source holds. */
@NullMarked
package dev.spillway.ingest.infer;

import org.jspecify.annotations.NullMarked;
