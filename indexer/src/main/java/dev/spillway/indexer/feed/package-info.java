/** What the database knows of feeds, and how their tables get from one version to the next. */
@NullMarked
package dev.spillway.indexer.feed;

import org.jspecify.annotations.NullMarked;
