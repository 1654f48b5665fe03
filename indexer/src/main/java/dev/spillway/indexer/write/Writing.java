package dev.spillway.indexer.write;

import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;
import org.jdbi.v3.core.Handle;

/** What all writes of one job in one transaction work with. */
record Writing(Handle handle, RunningJob job, Callbacks callbacks, FieldSets fieldSets) {}
