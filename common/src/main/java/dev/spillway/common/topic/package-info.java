/** Spillway's Kafka topics, and the clients that reach them. */
@NullMarked
package dev.spillway.common.topic;

import org.jspecify.annotations.NullMarked;
