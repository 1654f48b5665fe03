package dev.spillway.indexer.write;

import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;

/** What all writes of one job in one transaction work with. */
record Writing(Sql sql, RunningJob job, Callbacks callbacks, FieldSets fieldSets) {}
