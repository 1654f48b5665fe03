package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Overtakings;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.stamp.StoredStamps;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/**
 * What all writes of one job in one transaction work with.
 *
 * @param fellows if the rows are those of several {@link SmallJobs}, the job of each; else empty
 */
record Writing(
    Handle handle,
    RunningJob job,
    Callbacks callbacks,
    FieldSets fieldSets,
    GroupNodes groups,
    Mentions mentions,
    History history,
    Overtakings overtakings,
    Map<Row, Fellow> fellows) {
  /** One of several jobs, and what has become of its rows. */
  record Fellow(RunningJob job, Counts counts) {}

  Writing(Handle handle, RunningJob job, Callbacks callbacks, FieldSets fieldSets) {
    this(
        handle,
        job,
        callbacks,
        fieldSets,
        new GroupNodes(handle, job),
        new Mentions(handle),
        job.history(),
        new Overtakings(),
        new IdentityHashMap<>(0));
  }

  RunningJob jobOf(Row row) {
    return fellows.isEmpty() ? job : requireNonNull(fellows.get(row)).job();
  }

  /** Counts a row for its fellow, or else among some counts. */
  void count(Row row, Counts.Outcome outcome, Counts own) {
    (fellows.isEmpty() ? own : requireNonNull(fellows.get(row)).counts()).add(outcome, 1);
  }

  /** Whether the nodes of a kind keep the stamps in their rows unless they change. */
  boolean skipsUnchanged(RecordKind kind) {
    return job.ref().rules().skipUnchanged()
        && kind.action() == RecordKind.Action.UPSERT
        && !kind.isGroup();
  }

  Stamp stampOf(Row row) {
    RunningJob own = jobOf(row);
    return new Stamp(own.order(), own.firstOffset() + row.offset());
  }

  List<NodeStamps> resolve(List<StoredStamps> nodes) {
    return StoredStamps.resolve(mentions, handle, fieldSets, nodes);
  }

  /** The node of a group may be there before its values, so no callback could be asked first. */
  Writing forGroups() {
    return new Writing(
        handle,
        job,
        new Callbacks(List.of()),
        fieldSets,
        groups,
        mentions,
        history,
        overtakings,
        fellows);
  }
}
