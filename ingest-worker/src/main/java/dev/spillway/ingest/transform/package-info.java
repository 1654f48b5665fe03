/** Functions on an attribute's texts, before they are given their type. */
@NullMarked
package dev.spillway.ingest.transform;

import org.jspecify.annotations.NullMarked;
