/** An Apache Kafka broker inside this process, or inside another that shares the home. */
@NullMarked
package dev.spillway.embedded.kafka;

import org.jspecify.annotations.NullMarked;
