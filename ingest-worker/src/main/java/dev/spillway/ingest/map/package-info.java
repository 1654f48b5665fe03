/** From a record on the tape to a packed row. */
@NullMarked
package dev.spillway.ingest.map;

import org.jspecify.annotations.NullMarked;
