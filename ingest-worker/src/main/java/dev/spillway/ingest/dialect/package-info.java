/**
 * Formats whose elements get their names from somewhere else, such as the cells of a spreadsheet.
 */
@Internal
@NullMarked
package dev.spillway.ingest.dialect;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
