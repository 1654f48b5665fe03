package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.Mention;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.stamp.StoredStamps;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Deletes, at a job's end, the nodes of its collections that it has not mentioned. The last job for
 * several files does that for all of them, and counts from the first.
 */
final class Sync {
  /** One of the jobs for the files; {@code root} is null if it is not known. */
  private record Part(
      long order, String source, List<String> collections, boolean empty, @Nullable String root) {}

  private static final String NODES = Tree.inCollections("r.collection = ?");

  private static final String UNMENTIONED =
      "select id from pg_temp.unmentioned where collection = ?";

  /**
   * A keyless record in a document is new with each file, so only the fall in their number is a
   * loss.
   */
  private static final String IS_REPLACED_WHOLE =
      "origin is not null and collection in (select catname from spillway.category where role = 'record')";

  private final Writing writing;
  private final Handle handle;
  private final RunningJob job;
  private final Deletes deletes;

  Sync(Writing writing) {
    this.writing = writing;
    this.handle = writing.handle();
    this.job = writing.job();
    this.deletes = new Deletes(writing);
  }

  /**
   * Returns the collections that it has synchronised. A record that was not loaded is no sign that
   * its node should go, so only a flawless job deletes.
   */
  List<String> run() {
    if (!handle
        .select(
            "select exists (select from spillway.job where id = ? and state = 'done' and rejected = 0)",
            job.ref().id())
        .mapTo(boolean.class)
        .one()) {
      job.warn("--sync deleted nothing, because not every record was loaded", 1);
      return List.of();
    }
    List<Part> files = new ArrayList<>();
    for (String id : job.ref().rules().syncedWith()) {
      Optional<Part> earlier = file(id).filter(found -> found.order() < job.order());
      if (earlier.isEmpty()) {
        return refuse("nothing is deleted: there is no earlier job " + Phrases.quote(id));
      }
      files.add(earlier.get());
    }
    Stamp first =
        files.isEmpty()
            ? new Stamp(job.order(), job.firstOffset())
            : new Stamp(files.stream().mapToLong(Part::order).min().orElseThrow(), 0);
    files.add(file(job.ref().id()).orElseThrow());
    List<String> all =
        files.stream().flatMap(file -> file.collections().stream()).distinct().sorted().toList();
    List<String> groups =
        handle
            .select(Vacated.GROUPS + " and catname = any(?)", (Object) all.toArray(String[]::new))
            .mapTo(String.class)
            .list();
    List<String> collections =
        all.stream().filter(collection -> !groups.contains(collection)).toList();
    handle.execute(
        "create temporary table if not exists unmentioned (id bigint, collection text collate \"C\", created_order bigint, replaced_whole boolean) on commit drop; delete from pg_temp.unmentioned");
    for (String collection : collections) {
      new Tree(handle).lockCollection(collection, true);
      Optional<String> doubt =
          findUnmentioned(collection, first) ? doubt(collection, files, first) : Optional.empty();
      if (doubt.isPresent()) {
        return refuse(doubt.get());
      }
    }
    for (String collection : collections) {
      // This turns away the records of earlier jobs that are still on their way.
      handle.execute(
          "insert into spillway.sync values (?, ?, ?) on conflict do nothing",
          collection,
          first.jobOrder(),
          job.order());
      job.countDeleted(deletes.deleteAll(UNMENTIONED, collection));
      deleteLate(collection, first);
      handle.execute(
          "delete from spillway.id_range r where collection = ? and not exists (select from spillway.node where id between first_id and last_id and collection = r.collection offset 0)",
          collection);
    }
    // A document or group goes only if nothing is left in it.
    for (String group : groups) {
      if (findUnmentioned(group, first)) {
        Vacated.mark(handle, UNMENTIONED, group);
      }
    }
    return all;
  }

  /** Adds the nodes that no record has reached from a stamp on to a table, and says whether any. */
  private boolean findUnmentioned(String collection, Stamp first) {
    return handle.execute(
            "insert into pg_temp.unmentioned select id, collection, created_order, %s from %s where (job_order, job_offset) < (?, ?)"
                .formatted(
                    IS_REPLACED_WHOLE,
                    nodesMentioned(collection, newest -> newest.isBefore(first))),
            first.jobOrder(),
            first.offset())
        > 0;
  }

  /** SQL for the nodes for whose newest {@link Mention} a test holds. */
  private String nodesMentioned(String collection, Predicate<Stamp> test) {
    return Tree.inRanges(writing.mentions().rangesWhere(collection, test), "true");
  }

  /** Says why a collection should not lose the nodes that are unmentioned, if there is a reason. */
  private Optional<String> doubt(String collection, List<Part> files, Stamp first) {
    // The collection as it was before this job is what the share is of.
    long[] counts =
        handle
            .select(
                """
                select going - least(going_whole, new_whole - new_going_whole), old + new_going
                from (select count(*) filter (where created_order < %1$d) as old, count(*) filter (where created_order >= %1$d and %2$s) as new_whole from %3$s) nodes,
                     (select count(*) as going, count(*) filter (where replaced_whole) as going_whole, count(*) filter (where created_order >= %1$d) as new_going,
                             count(*) filter (where created_order >= %1$d and replaced_whole) as new_going_whole
                      from pg_temp.unmentioned where collection = ?) unmentioned
                """
                    .formatted(first.jobOrder(), IS_REPLACED_WHOLE, NODES),
                collection,
                collection)
            .map((row, context) -> new long[] {row.getLong(1), row.getLong(2)})
            .findFirst()
            .orElseThrow();
    for (Part file : files) {
      if (counts[0] > 0
          && file.empty()
          && file.root() != null
          && file.collections().contains(collection)
          && !isUsualRoot(collection, file.root())) {
        return Optional.of(
            "--sync has deleted nothing: %s has no record, and no node in %s is known to come from a source with its root element, <%s>%nIt may be an error message in the place of the feed. To remove all nodes, use spillway drop."
                .formatted(file.source(), collection, file.root()));
      }
    }
    return 100 * counts[0] > job.ref().rules().syncShare() * counts[1]
        ? Optional.of(
            "--sync would delete %s of the %s in %s, and has deleted none%nIf that is right, load again with --force, or raise the setting sync.max_percent."
                .formatted(Phrases.number(counts[0]), Phrases.count(counts[1], "node"), collection))
        : Optional.empty();
  }

  /** Whether a source with this root element has given the collection records. */
  private boolean isUsualRoot(String collection, String root) {
    return handle
            .select(
                "select exists (select from spillway.job_tally where job_id = ? and name = ?)",
                job.ref().id(),
                Findings.MAPPED_ROOT + root)
            .mapTo(boolean.class)
            .one()
        || handle
            .select(
                "select exists (select from spillway.job where root = ? and records > rejected and ? = any(collections))",
                root,
                collection)
            .mapTo(boolean.class)
            .one();
  }

  /**
   * Finds the nodes that only later jobs have mentioned. In the order of the jobs, those would have
   * made them anew.
   */
  private void deleteLate(String collection, Stamp first) {
    if (!handle
        .select(
            "select exists (select from spillway.job own where id = ? and may_sync and exists (select from spillway.job where job_order > own.job_order))",
            job.ref().id())
        .mapTo(boolean.class)
        .one()) {
      return;
    }
    Ids.inBatches(
        handle.select(
            "select id from %1$s where job_order > %3$d and created_order < %4$d union all select id from %2$s where job_order <= %3$d and created_order < %4$d"
                .formatted(
                    NODES,
                    nodesMentioned(collection, newest -> newest.jobOrder() > job.order()),
                    job.order(),
                    first.jobOrder()),
            collection),
        Removal.AT_ONCE,
        ids -> deleteLate(ids, first));
  }

  private void deleteLate(List<Long> ids, Stamp first) {
    List<StoredStamps> stored =
        handle
            .select(
                "select "
                    + StoredStamps.COLUMNS
                    + " from spillway.node where id = any(?) for update",
                new Ids(ids))
            .map((row, context) -> StoredStamps.read(row))
            .list();
    Iterator<NodeStamps> all = writing.resolve(stored).iterator();
    LateDeletes late = new LateDeletes(writing);
    Set<Long> anew = new HashSet<>();
    for (StoredStamps node : stored) {
      NodeStamps stamps = all.next();
      if (!stamps.isMentioned(first, job.order()) && !stamps.isEditedSince(job.rank())) {
        late.add(node.id(), stamps, first);
        anew.add(node.id());
      }
    }
    Map<Long, String> refused = late.write();
    deletes.warnOfKept(refused);
    anew.removeAll(refused.keySet());
    job.countDeleted(late.changed().size());
    handle.execute(
        "update spillway.node set created_order = ? where id = any(?)",
        job.order() + 1,
        new Ids(anew));
  }

  private Optional<Part> file(String id) {
    return handle
        .select(
            "select job_order, source, coalesce(collections, '{}'), records = 0, root from spillway.job where id = ?",
            id.replace('\0', '?'))
        .map(
            (row, context) ->
                new Part(
                    row.getLong(1),
                    row.getString(2),
                    List.of((String[]) row.getArray(3).getArray()),
                    row.getBoolean(4),
                    row.getString(5)))
        .findFirst();
  }

  private List<String> refuse(String why) {
    job.failAfterAll("the records are loaded, but " + why);
    return List.of();
  }
}
