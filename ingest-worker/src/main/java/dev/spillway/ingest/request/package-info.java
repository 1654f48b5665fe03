/** What a job is asked to do, and how that is written on the ingest topic. */
@Internal
@NullMarked
package dev.spillway.ingest.request;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
