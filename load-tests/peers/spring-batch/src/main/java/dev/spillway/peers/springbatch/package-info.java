/** The catalogue's load in Spring Batch. */
@NullMarked
package dev.spillway.peers.springbatch;

import org.jspecify.annotations.NullMarked;
