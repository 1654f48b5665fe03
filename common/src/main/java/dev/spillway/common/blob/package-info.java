/** The content-addressed store for spilled content. */
@NullMarked
package dev.spillway.common.blob;

import org.jspecify.annotations.NullMarked;
