/** What a job is asked to do, and how that is written on the ingest topic. */
@NullMarked
package dev.spillway.ingest.request;

import org.jspecify.annotations.NullMarked;
