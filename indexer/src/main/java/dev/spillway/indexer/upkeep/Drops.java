package dev.spillway.indexer.upkeep;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.Nesting;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.AttributeView;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.Work;
import dev.spillway.indexer.extended.ExtendedIndexes;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.history.Expiry;
import dev.spillway.indexer.job.FeedTurns;
import dev.spillway.indexer.tree.Removal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.util.ServerErrorMessage;

/** Removes categories and feeds, with their nodes. */
public final class Drops {
  /**
   * What a drop does.
   *
   * @param deleted the nodes that go: records and loaded nodes that have no other category
   * @param kept the nodes that only lose the category
   */
  public record Loss(long deleted, long kept) {
    Loss and(Loss more) {
      return new Loss(deleted + more.deleted, kept + more.kept);
    }
  }

  private final Database database;
  private final Callbacks callbacks;

  public Drops(Database database, Callbacks callbacks) {
    this.database = database;
    this.callbacks = callbacks;
  }

  public Loss foresee(String name) {
    return database.read(
        handle -> {
          refuseGroupOfFeed(handle, name);
          return foresee(handle, name);
        });
  }

  private static Loss foresee(Handle handle, String name) {
    Category category = new RegionMap(handle).require(name);
    return loss(
        handle,
        category,
        handle
            .select("select count(*) from (" + leaving(handle, category) + ") leaving")
            .mapTo(long.class)
            .one());
  }

  /**
   * Removes the category's tables, its part of the region map, its nodes, and the mapping's folders
   * that this empties.
   */
  public Loss drop(String name) {
    return dropping(
        handle -> {
          refuseGroupOfFeed(handle, name);
          return drop(handle, name);
        });
  }

  /** What {@link #dropFeed} would do. */
  public Loss foreseeFeed(String name) {
    return database.read(
        handle ->
            categoriesOf(handle, name).stream()
                .map(category -> foresee(handle, category))
                .reduce(new Loss(0, 0), Loss::and));
  }

  /** Drops all categories of a feed, and forgets it. */
  public Loss dropFeed(String name) {
    return dropping(
        handle -> {
          FeedTurns.lock(handle, name.replace('\0', '?'), true);
          List<String> categories = categoriesOf(handle, name);
          Optional<String> job = FeedTurns.anyJobOf(handle, name);
          if (job.isPresent()) {
            throw inUse(job.get(), name);
          }
          Loss all = new Loss(0, 0);
          for (String category : categories) {
            all = all.and(drop(handle, category));
          }
          handle.execute(
              "delete from spillway.feed where name = ?; delete from spillway.vacated where collection = any(?)",
              name,
              categories.toArray(String[]::new));
          return all;
        });
  }

  private Loss dropping(Work<Loss> work) {
    Loss loss = database.write(work);
    new ExtendedIndexes(database).dropUnwanted();
    return loss;
  }

  /** Those that exist, each before the group that it is in. */
  private static List<String> categoriesOf(Handle handle, String feed) {
    List<String> names =
        new ArrayList<>(
            Feeds.require(handle, feed).tables().stream()
                .map(table -> table.address().category())
                .distinct()
                .toList());
    names.retainAll(new RegionMap(handle).names());
    Collections.reverse(names);
    return names;
  }

  private static void refuseGroupOfFeed(Handle handle, String name) {
    Category category = new RegionMap(handle).find(name.replace('\0', '?')).orElse(null);
    if (category != null
        && category.role() != Nesting.Role.RECORD
        && Feeds.definition(handle, category.schema())
            .filter(feed -> feed.kinds().stream().anyMatch(kind -> kind.category().equals(name)))
            .isPresent()) {
      throw Failure.usage(
          "the other tables of the feed "
              + category.schema()
              + " are joined to "
              + name
              + "\nRemove them all with "
              + Phrases.command("feeds drop " + category.schema())
              + ".");
    }
  }

  private static Failure inUse(String job, String name) {
    return Failure.conflict("job " + job + " is loading " + name + "\nWait for it, or cancel it.");
  }

  private Loss drop(Handle handle, String name) {
    Category category = RegionMap.requireAlone(handle, name);
    handle.execute("create temporary table leaving on commit drop as " + leaving(handle, category));
    Loss loss =
        loss(
            handle,
            category,
            handle.select("select count(*) from pg_temp.leaving").mapTo(long.class).one());
    Optional<String> job =
        handle
            .select(
                "select id from spillway.job where state = 'running' and collections && array(select distinct collection collate \"default\" from pg_temp.leaving union select ?)",
                name)
            .mapTo(String.class)
            .findFirst();
    if (job.isPresent()) {
      throw inUse(job.get(), name);
    }
    RegionMap.lockForChange(handle, name, () -> dropTables(handle, category));
    Expiry.ofDropped(handle, category);
    ExtendedIndexes.forget(handle, name);
    Removal removal = new Removal(handle, callbacks);
    removal.deleteAll("select id, 0 from pg_temp.leaving", null);
    removal.deleteAll(
        """
          select id, 0 from spillway.node folder
          where parent_id = 2000 and subtype = 0 and collection is null and edited is null and id in (select parent_id from pg_temp.leaving)
            and not exists (select from spillway.node where parent_id = folder.id)
            and not exists (select from spillway.job where state = 'running' and folder_id = folder.id)
          """,
        null);
    handle.execute("drop table pg_temp.leaving");
    return loss;
  }

  private static void dropTables(Handle handle, Category category) {
    try {
      AttributeView.drop(handle, category);
      handle.execute("drop table if exists " + String.join(", ", category.tables()));
      handle.execute("delete from spillway.category where catid = ?", category.id());
    } catch (JdbiException e) {
      if (!SqlErrors.state(e).equals("2BP01")) {
        throw e;
      }
      throw Failure.conflict(
          "the category is in use: "
              + Phrases.oneLine(
                  SqlErrors.server(e)
                      .map(ServerErrorMessage::getDetail)
                      .orElse(SqlErrors.message(e)))
              + "\nRemove what is in the way first.");
    }
  }

  private static Loss loss(Handle handle, Category category, long deleted) {
    return new Loss(
        deleted,
        handle.select("select count(*) from " + category.sqlTable()).mapTo(long.class).one()
            - deleted);
  }

  private static String leaving(Handle handle, Category category) {
    return "select n.id, n.parent_id, n.collection from "
        + category.sqlTable()
        + " t join spillway.node n on n.id = t.node_id where (n.collection is not null or n.subtype = 30000)"
        + String.join(
            "",
            handle
                .select(
                    "select schema_name, table_name from spillway.category where catid <> ?",
                    category.id())
                .map(
                    (row, context) ->
                        " and not exists (select from "
                            + Identifiers.table(row.getString(1), row.getString(2))
                            + " other where other.node_id = n.id)")
                .list());
  }
}
