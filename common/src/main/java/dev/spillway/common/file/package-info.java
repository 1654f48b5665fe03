/** Files that are private to their owner, and temp folders that no crash leaves behind. */
@NullMarked
package dev.spillway.common.file;

import org.jspecify.annotations.NullMarked;
