/** Where XML comes from, and how its bytes are got at. */
@NullMarked
package dev.spillway.ingest.source;

import org.jspecify.annotations.NullMarked;
