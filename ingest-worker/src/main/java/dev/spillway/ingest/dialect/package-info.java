/**
 * Formats whose elements get their names from somewhere else, such as the cells of a spreadsheet.
 */
@NullMarked
package dev.spillway.ingest.dialect;

import org.jspecify.annotations.NullMarked;
