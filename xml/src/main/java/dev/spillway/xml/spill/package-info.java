/** Text that is too large for memory, in temp files. */
@NullMarked
package dev.spillway.xml.spill;

import org.jspecify.annotations.NullMarked;
