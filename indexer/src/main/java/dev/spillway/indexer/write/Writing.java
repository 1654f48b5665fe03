package dev.spillway.indexer.write;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.stamp.StoredStamps;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** What all writes of one job in one transaction work with. */
record Writing(
    Handle handle,
    RunningJob job,
    Callbacks callbacks,
    FieldSets fieldSets,
    GroupNodes groups,
    Mentions mentions) {
  Writing(Handle handle, RunningJob job, Callbacks callbacks, FieldSets fieldSets) {
    this(handle, job, callbacks, fieldSets, new GroupNodes(handle, job), new Mentions(handle));
  }

  /** Whether the nodes of a kind keep the stamps in their rows unless they change. */
  boolean skipsUnchanged(RecordKind kind) {
    return job.ref().rules().skipUnchanged()
        && kind.action() == RecordKind.Action.UPSERT
        && !kind.isGroup();
  }

  Stamp stampOf(Row row) {
    return new Stamp(job.order(), job.firstOffset() + row.offset());
  }

  List<NodeStamps> resolve(List<StoredStamps> nodes) {
    return StoredStamps.resolve(mentions, handle, fieldSets, nodes);
  }

  /** The node of a group may be there before its values, so no callback could be asked first. */
  Writing forGroups() {
    return new Writing(handle, job, new Callbacks(List.of()), fieldSets, groups, mentions);
  }
}
