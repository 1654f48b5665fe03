/**
 * Reads XML of any size through callbacks, with {@link SaxParser}, or into a tree, with {@link
 * DomParser}.
 */
@NullMarked
package dev.spillway.xml;

import org.jspecify.annotations.NullMarked;
