/** Mappings: what they say, and how they are read from YAML. */
@NullMarked
package dev.spillway.ingest.mapping;

import org.jspecify.annotations.NullMarked;
