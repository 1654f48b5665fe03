package dev.spillway.indexer.write;

import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** What all writes of one job in one transaction work with. */
record Writing(
    Handle handle, RunningJob job, Callbacks callbacks, FieldSets fieldSets, GroupNodes groups) {
  Writing(Handle handle, RunningJob job, Callbacks callbacks, FieldSets fieldSets) {
    this(handle, job, callbacks, fieldSets, new GroupNodes(handle, job));
  }

  /** The node of a group may be there before its values, so no callback could be asked first. */
  Writing forGroups() {
    return new Writing(handle, job, new Callbacks(List.of()), fieldSets, groups);
  }
}
