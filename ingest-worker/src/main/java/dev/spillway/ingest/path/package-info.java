/** The paths of a mapping: which elements are records, and where their values are. */
@NullMarked
package dev.spillway.ingest.path;

import org.jspecify.annotations.NullMarked;
