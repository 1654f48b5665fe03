/** What a running process tells its operator, and the threads that keep it running. */
@NullMarked
package dev.spillway.common.watch;

import org.jspecify.annotations.NullMarked;
