/**
 * Reads ahead of Woodstox: names the real cause of a fault, holds the limits, and makes repairs.
 */
@Internal
@NullMarked
package dev.spillway.xml.inspect;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
