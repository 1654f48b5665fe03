/** Spillway's Kafka topics, and the clients that reach them. */
@Internal
@NullMarked
package dev.spillway.common.topic;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
