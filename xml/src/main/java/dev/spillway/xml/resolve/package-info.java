/** Finds DTDs and schemas in local files. Nothing is ever fetched over the network. */
@NullMarked
package dev.spillway.xml.resolve;

import org.jspecify.annotations.NullMarked;
