/** What is wrong with some XML, where it is, and what to do about it. */
@NullMarked
package dev.spillway.xml.fault;

import org.jspecify.annotations.NullMarked;
