/** Validation against XML Schema, with the JDK's validator. */
@NullMarked
package dev.spillway.xml.validate;

import org.jspecify.annotations.NullMarked;
