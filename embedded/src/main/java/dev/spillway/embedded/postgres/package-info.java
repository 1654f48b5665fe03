/** A PostgreSQL server for a home, which runs while any of the home's processes uses it. */
@NullMarked
package dev.spillway.embedded.postgres;

import org.jspecify.annotations.NullMarked;
