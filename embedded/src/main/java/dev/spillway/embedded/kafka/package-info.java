/** An Apache Kafka broker inside this process, or inside another that shares the home. */
@Internal
@NullMarked
package dev.spillway.embedded.kafka;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
