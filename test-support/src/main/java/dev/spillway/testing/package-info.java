/** The real Kafka and PostgreSQL that the tests of all modules use. */
@Internal
@NullMarked
package dev.spillway.testing;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
