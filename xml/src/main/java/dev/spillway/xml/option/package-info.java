/** Choices about how XML is read: limits, repairs, and where other files come from. */
@NullMarked
package dev.spillway.xml.option;

import org.jspecify.annotations.NullMarked;
