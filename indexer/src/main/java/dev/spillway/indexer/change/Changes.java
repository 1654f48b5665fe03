package dev.spillway.indexer.change;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.StandIns;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.result.ResultIterable;
import org.jdbi.v3.core.result.ResultIterator;
import org.jspecify.annotations.Nullable;

/** Reads what one job has changed. The updates come first, then the deletes, then the new nodes. */
@Internal
public final class Changes {
  private static final int AT_ONCE = 1000;

  /** A node of the view {@code changed_node}, and the category that it is listed under, or 0. */
  record Listed(long id, Change.Kind kind, @Nullable String key, int catid) {}

  private final Database database;
  private final String job;

  public Changes(Database database, String job) {
    this.database = database;
    this.job = job;
  }

  /** Says why not all of them are known, if so. The other methods then fail. */
  public Optional<String> gap() {
    return database.read(this::gap);
  }

  public List<TableChanges> byTable() {
    return read(
        handle -> {
          Map<Integer, Map<String, Long>> columns = new HashMap<>();
          handle
              .createQuery(
                  """
          select listed.catid, case when v.category is null then '(' || attribute || ')' when v.category = c.catname then attribute else v.category || '.' || attribute end, count(*)
          from (%s and change = 'updated' offset 0) listed left join spillway.category c using (catid),
               lateral (select * from spillway.changed_value where job_id = :job and node_id = listed.node_id offset 0) v
          group by 1, 2 order by 3 desc, 2
          """
                      .formatted(listed(handle)))
              .bind("job", job)
              .reduceResultSet(
                  columns,
                  (all, row, context) -> {
                    all.computeIfAbsent(row.getInt(1), catid -> new LinkedHashMap<>())
                        .put(row.getString(2), row.getLong(3));
                    return all;
                  });
          return handle
              .createQuery(
                  """
          select catid, schema_name, table_name, created, updated, deleted from (
            select catid, count(*) filter (where change = 'created') as created, count(*) filter (where change = 'updated') as updated, count(*) filter (where change = 'deleted') as deleted
            from (%s offset 0) listed group by catid) counted
          left join spillway.category using (catid) order by catid
          """
                      .formatted(listed(handle)))
              .bind("job", job)
              .map(
                  (row, context) ->
                      new TableChanges(
                          row.getInt(1) == 0
                              ? "spillway.node"
                              : StandIns.shown(row.getString(2), row.getString(3)),
                          row.getLong(4),
                          row.getLong(5),
                          row.getLong(6),
                          columns.getOrDefault(row.getInt(1), Map.of())))
              .list();
        });
  }

  /**
   * Shows them all, in little memory.
   *
   * @param withGroups whether also those of a feed's documents and groups
   */
  public void forEach(boolean withGroups, Consumer<Change> visitor) {
    read(
        handle -> {
          try (ResultIterator<Listed> all = inOrder(handle, withGroups, " offset 0").iterator()) {
            while (all.hasNext()) {
              List<Listed> some = new ArrayList<>();
              while (some.size() < AT_ONCE && all.hasNext()) {
                some.add(all.next());
              }
              new ChangedValues(handle, job).of(some).forEach(visitor);
            }
          }
          return true;
        });
  }

  public List<Change> first(boolean withGroups, Page.Wanted wanted) {
    return read(
        handle ->
            new ChangedValues(handle, job).of(inOrder(handle, withGroups, wanted.sql()).list()));
  }

  public Page<Change> page(boolean withGroups, Page.Wanted wanted) {
    return wanted.of(first(withGroups, wanted), count(withGroups));
  }

  /** How many nodes it has changed, without documents and groups. */
  public long countRecords() {
    return count(false);
  }

  /** How many records the job's collections have now. */
  public long recordsInItsCollections() {
    return database.read(
        handle ->
            handle
                .select(
                    "select count(*) from "
                        + Tree.inCollections(
                            "r.collection in (select name from spillway.job, unnest(collections) name where id = ? and (cardinality(collections) = 1 or name not in ("
                                + Vacated.GROUPS
                                + ")))"),
                    job)
                .mapTo(long.class)
                .one());
  }

  private long count(boolean withGroups) {
    return read(
        handle ->
            handle
                .createQuery("select count(*) " + nodes(withGroups))
                .bind("job", job)
                .mapTo(long.class)
                .one());
  }

  private ResultIterable<Listed> inOrder(Handle handle, boolean withGroups, String limit) {
    return handle
        .createQuery(
            "select node_id, upper(change), key, %s from (select * %s order by change desc, node_id%s) c"
                .formatted(catid(handle), nodes(withGroups), limit))
        .bind("job", job)
        .setFetchSize(AT_ONCE)
        .map(
            (row, context) ->
                new Listed(
                    row.getLong(1),
                    Change.Kind.valueOf(row.getString(2)),
                    row.getString(3),
                    row.getInt(4)));
  }

  private String listed(Handle handle) {
    return "select node_id, change, " + catid(handle) + " as catid " + nodes(true);
  }

  /**
   * The rest of a query for the nodes, called {@code c}. A document counts as a record if there is
   * no other.
   */
  private static String nodes(boolean withGroups) {
    return "from spillway.changed_node c where job_id = :job"
        + (withGroups
            ? ""
            : " and ((collection in (%s)) is not true or (select cardinality(collections) = 1 from spillway.job where id = :job))"
                .formatted(Vacated.GROUPS));
  }

  /**
   * SQL for the category of {@code c}: one that the job has changed, or else one that the node has
   * or had.
   */
  private String catid(Handle handle) {
    List<String> names =
        handle
            .select(
                """
        select substr(name, ?) from spillway.job_tally where job_id = ? and starts_with(name, ?) and count > 0
        union select unnest(collections) from spillway.job where id = ?
        union select catname from spillway.category where exists (select from spillway.job where id = ? and (undo_of is not null or folder_id = 2000))
        """,
                Findings.CATEGORY.length() + 1,
                job,
                Findings.CATEGORY,
                job,
                job)
            .mapTo(String.class)
            .list();
    List<Category> categories =
        new RegionMap(handle)
            .all().stream().filter(category -> names.contains(category.name())).toList();
    StringBuilder byName = new StringBuilder();
    StringBuilder byRow = new StringBuilder();
    for (Category category : categories) {
      String hasRow =
          "exists (select from %s t where t.node_id = c.node_id offset 0) then %d "
              .formatted(category.sqlTable(), category.id());
      byName
          .append("when c.collection = ")
          .append(Identifiers.literal(category.name()))
          .append(" and ")
          .append(hasRow);
      byRow.append("when ").append(hasRow);
    }
    String inHistory =
        "(select min(catid + 0) from spillway.history where job_order = any(array(select job_order from spillway.job where %s)) and node_id = c.node_id and catid > 0)";
    return "coalesce(case when c.change <> 'created' then %s end, case when false then 0 %s%s end, %s, 0)"
        .formatted(
            inHistory.formatted("id = :job"),
            byName,
            byRow,
            inHistory.formatted(
                "has_history and job_order > (select job_order from spillway.job where id = :job)"));
  }

  private Optional<String> gap(Handle handle) {
    return handle
        .select(
            "select history_gap from spillway.job where id = ? and history_gap is not null", job)
        .mapTo(String.class)
        .findOne();
  }

  private <T> T read(Function<Handle, T> reading) {
    return database.read(
        handle -> {
          Transactions.useIndexes(handle);
          gap(handle)
              .ifPresent(
                  why -> {
                    throw Failure.conflict("what job " + job + " has changed is not known: " + why);
                  });
          return reading.apply(handle);
        });
  }
}
