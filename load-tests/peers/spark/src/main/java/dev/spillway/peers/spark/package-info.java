/** The catalogue's load in Spark. */
@NullMarked
package dev.spillway.peers.spark;

import org.jspecify.annotations.NullMarked;
