/** The callbacks through which XML is read. */
@NullMarked
package dev.spillway.xml.event;

import org.jspecify.annotations.NullMarked;
