/** The messages of the splits topic: the work that is to be done, and how far it has come. */
@NullMarked
package dev.spillway.common.task;

import org.jspecify.annotations.NullMarked;
