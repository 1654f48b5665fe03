package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Keeps the keyless records of a broken source from being stored twice. A keyless record is known
 * by its source's content, so those of the mended file are new nodes. But the next day's file may
 * have the same name. So the two are compared by their values, and a source counts as the mended
 * one only if it has more than half of what the failed job stored. Only the nodes that it has are
 * deleted.
 */
final class Leftovers {
  /**
   * A job for the same source.
   *
   * @param hash names its content
   * @param isMatch whether one of the two is already known to be the other's mended source
   */
  private record Other(String id, long order, String hash, boolean isMatch) {}

  /** Each costs a pass over the collection, so only the nearest count. */
  private static final String SAME_SOURCE =
      """
      select other.id, other.job_order, other.content_hash, (own.id = other.mended_by or other.id = own.mended_by) is true
      from spillway.job other, spillway.job own
      where own.id = ? and spillway.source_name(other.source) = spillway.source_name(own.source) and other.replay_of is null
        and other.collections && own.collections and other.content_hash is not null and %s
      order by 4 desc, abs(other.job_order - own.job_order) limit 30
      """;

  private final Handle handle;
  private final RunningJob job;
  private final Deletes deletes;
  private final String hash;

  /** This job, or the one whose rejects it loads. */
  private final String original;

  Leftovers(Writing writing) {
    this.handle = writing.handle();
    this.job = writing.job();
    this.deletes = new Deletes(writing);
    this.hash = job.ref().contentHash();
    this.original =
        job.ref().rules().replayOf().isEmpty() ? job.ref().id() : job.ref().rules().replayOf();
  }

  /** Runs at the end of a job that has keyless records. */
  void replace() {
    List<Other> failed =
        sameSource(
            "other.state in ('failed', 'cancelled') and other.job_order < "
                + job.order()
                + " and not other.replaced and not (other.left_over and other.finished < now() - interval '30 days')");
    if (!failed.isEmpty() || job.firstOffset() > 0 || !job.ref().rules().replayOf().isEmpty()) {
      handle
          .select("select unnest(collections) from spillway.job where id = ?", job.ref().id())
          .mapTo(String.class)
          .list()
          .forEach(new Mentions(handle)::restampKeyless);
    }
    // A node that a job which ended well has made or loaded again is no leftover.
    String madeByThem =
        Stream.concat(Stream.of(job.order()), failed.stream().map(Other::order))
            .map(String::valueOf)
            .collect(joining(", ", "created_order in (", ")"));
    for (Other earlier : failed) {
      if (!earlier.hash().equals(hash)) {
        replace(earlier, madeByThem + " and job_order = " + earlier.order());
      }
    }
    if (job.firstOffset() > 0) {
      replace(
          new Other(job.ref().id(), job.order(), "", false),
          madeByThem + " and job_order = " + job.order());
    }
    if (!job.ref().rules().replayOf().isEmpty()) {
      dropWhatLaterLoadsHave();
    }
  }

  private void replace(Other earlier, String condition) {
    long left = compare(condition + " and not starts_with(origin, '" + literal(hash) + ":')", hash);
    long deleted =
        isMended(earlier, left)
            ? deletes.deleteAll("select id from pg_temp.leftover where held")
            : 0;
    if (deleted > 0) {
      handle.execute("update spillway.job set mended_by = ? where id = ?", original, earlier.id());
    }
    job.warn(
        "this replaced the "
            + Phrases.count(deleted, "node")
            + " of a failed load of the same source",
        deleted);
    if (deleted == left) {
      // So that the next load of this source need not look again.
      handle.execute(
          "update spillway.job set replaced = true where id = ? and id <> ? and collections <@ (select collections from spillway.job where id = ?)",
          earlier.id(),
          job.ref().id(),
          job.ref().id());
    } else if (handle.execute(
            "update spillway.job set left_over = true where id = ? and not left_over", earlier.id())
        == 1) {
      job.warn(
          "this source does not have the records of %s that job %s stored from a source of the same name before it failed, so they stay%nIf they are wrong, load with --sync."
              .formatted(Phrases.count(left - deleted, "node"), earlier.id()),
          1);
    }
  }

  /** The mended file may have been loaded before the rejects of the broken one are replayed. */
  private void dropWhatLaterLoadsHave() {
    String ofThisSource = "starts_with(origin, '" + literal(hash) + ":')";
    String replayed =
        "select id from pg_temp.leftover join spillway.node using (id) where held and job_offset - "
            + job.firstOffset()
            + " in (select job_offset from spillway.reject where job_id = ?)";
    for (Other later :
        sameSource(
            "other.job_order > " + job.order() + " and other.content_hash <> own.content_hash")) {
      long left = compare(ofThisSource + " and job_order = " + job.order(), later.hash());
      long doubles =
          isMended(later, left) ? deletes.deleteAll(replayed, job.ref().rules().replayOf()) : 0;
      job.countSuperseded(doubles);
      job.warn(
          "job "
              + later.id()
              + " has since loaded "
              + Phrases.count(doubles, "record")
              + " of these from the mended source",
          doubles);
      if (doubles == left) {
        return;
      }
    }
    handle.execute(
        "update spillway.job set replaced = false where id = ? and rejected > 0",
        job.ref().rules().replayOf());
  }

  /**
   * Fills the table {@code leftover} with the keyless nodes for which a condition holds, and
   * whether each has an equal among those of a source. Returns how many they are.
   */
  private long compare(String condition, String otherHash) {
    String nodes =
        Tree.inCollections(
            "r." + job.isOfItsCollections() + " and r.collection not in (" + Vacated.GROUPS + ")");
    handle.execute(
        "create temporary table if not exists leftover (id bigint, held boolean) on commit drop; truncate pg_temp.leftover");
    if (!handle
        .select(
            "select exists (select from "
                + nodes
                + " where origin is not null and "
                + condition
                + ")")
        .mapTo(boolean.class)
        .one()) {
      return 0;
    }
    // Equal records are told apart by their number, so that one of the source stands for only one
    // of the others.
    return handle.execute(
        """
        insert into pg_temp.leftover
        select id, held from (
          select id, is_left, row_number() over (partition by collection, digest, is_left order by id)
                              <= count(*) filter (where not is_left) over (partition by collection, digest) as held
          from (select id, collection, (%1$s) as is_left, %2$s as digest from %3$s
                where origin is not null and ((%1$s) or starts_with(origin, '%4$s:')) offset 0) both_sides) compared
        where is_left
        """
            .formatted(condition, digest(), nodes, literal(otherHash)));
  }

  private boolean isMended(Other other, long left) {
    return other.isMatch()
        || 2
                * handle
                    .select("select count(*) from pg_temp.leftover where held")
                    .mapTo(long.class)
                    .one()
            > left;
  }

  /**
   * SQL for a hash of what a record has given a node called {@code n}. Columns that are empty do
   * not count, since they may be new.
   */
  private String digest() {
    List<String> values =
        new ArrayList<>(
            List.of(
                "row(n.name, n.description, n.url, n.subtype, coalesce(n.extended_data, '{}'))::text",
                "array(select row(number, file_name, sha256) from spillway.version where node_id = n.id order by number)::text"));
    for (Map.Entry<String, String> table :
        handle
            .select(
                """
            select format('%I.%I', schema_name, table_name), quote_literal(array_agg(coalesce(column_name, 'position'))) from spillway.catregionmap
            where ?::text || catname in (select name from spillway.job_tally where job_id = ? and count > 0) group by 1 order by 1
            """,
                Findings.CATEGORY, job.ref().id())
            .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
            .list()) {
      values.add(
          "array(select given.v::text from %s t, lateral (select jsonb_object_agg(key, value) from jsonb_each(to_jsonb(t.*)) where key = any(%s::text[]) and value not in ('null', '[]')) given (v) where t.node_id = n.id and given.v is not null order by 1)::text"
              .formatted(table.getKey(), table.getValue()));
    }
    return "sha256(convert_to(array[" + String.join(", ", values) + "]::text, 'UTF8'))";
  }

  private List<Other> sameSource(String condition) {
    return handle
        .select(SAME_SOURCE.formatted(condition), original)
        .map(
            (row, context) ->
                new Other(row.getString(1), row.getLong(2), row.getString(3), row.getBoolean(4)))
        .list();
  }

  /** A hash comes in a message, which anyone with access to the topic may have written. */
  private static String literal(String hash) {
    return hash.replaceAll("[^\\w-]", "");
  }
}
