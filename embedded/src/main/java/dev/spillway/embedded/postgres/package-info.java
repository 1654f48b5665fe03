/** A PostgreSQL server for a home, which runs while any of the home's processes uses it. */
@Internal
@NullMarked
package dev.spillway.embedded.postgres;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
