/** What the database knows of feeds, and how their tables get from one version to the next. */
@Internal
@NullMarked
package dev.spillway.indexer.feed;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
