package dev.spillway.indexer.category;

import static dev.spillway.indexer.database.Identifiers.quote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Builds the indexes that the region map asks for. */
public final class Indexes {
  private static final Set<AttributeType> WITHOUT =
      EnumSet.of(AttributeType.JSON, AttributeType.XML, AttributeType.FILE, AttributeType.SET);

  private final Database database;

  public Indexes(Database database) {
    this.database = database;
  }

  /**
   * Gives attributes an index, or takes it away, and returns them. Loads of the category wait
   * meanwhile.
   *
   * @param attributes none for all that a search by text can use an index for
   */
  public List<Region> set(String name, List<String> attributes, boolean wanted) {
    return database.write(
        handle -> {
          Category category = RegionMap.requireAlone(handle, name);
          List<Region> regions =
              attributes.isEmpty()
                  ? category.regions().stream()
                      .filter(
                          region ->
                              wanted
                                  ? region.type().type() == AttributeType.TEXT
                                  : region.indexed())
                      .toList()
                  : attributes.stream()
                      .flatMap(attribute -> category.named(attribute).stream())
                      .distinct()
                      .toList();
          for (Region region : regions) {
            if (WITHOUT.contains(region.type().type())) {
              throw Failure.usage(
                  region.path()
                      + " is of type "
                      + region.type().type().label()
                      + ", for which no index fits");
            }
            handle.execute(
                "update spillway.catregionmap set indexed = ? where catid = ? and attrid = ?",
                wanted,
                category.id(),
                region.attributeId());
            if (wanted) {
              build(handle, category, region);
            } else {
              RegionMap.lockForChange(
                  handle, category.name(), () -> drop(handle, category, region));
            }
          }
          return regions;
        });
  }

  /**
   * Builds what is missing in the categories that a job has written to, and returns why some could
   * not be.
   */
  public static List<String> buildAfter(Handle handle, String job) {
    List<String> refusals = new ArrayList<>();
    for (String name :
        handle
            .select(
                """
        select distinct catname from spillway.catregionmap
        where indexed and to_regclass(format('%I.%I', schema_name, regionname || ' index')) is null
          and ?::text || catname in (select name from spillway.job_tally where job_id = ?)
        """,
                Findings.CATEGORY, job)
            .mapTo(String.class)
            .list()) {
      Category category = new RegionMap(handle).require(name);
      for (Region region : category.regions().stream().filter(Region::indexed).toList()) {
        refusal(handle, region.path() + " of " + name, () -> build(handle, category, region))
            .ifPresent(refusals::add);
      }
    }

    return refusals;
  }

  /** Builds an index, or returns why PostgreSQL will not. */
  public static Optional<String> refusal(Handle handle, String on, Runnable build) {
    handle.execute("savepoint building");
    try {
      build.run();
      return Optional.empty();
    } catch (JdbiException e) {
      if (SqlErrors.passes(e)) {
        throw e;
      }
      handle.execute("rollback to building");
      return Optional.of("the index on " + on + " is not built: " + SqlErrors.message(e));
    }
  }

  public static void drop(Handle handle, Category category, Region region) {
    if (!StandIns.areOf(category)) {
      handle.execute(
          "drop index if exists " + Identifiers.table(category.schema(), name(category, region)));
    }
  }

  private static void build(Handle handle, Category category, Region region) {
    String column = quote(region.column());
    String how = (region.type().many() ? "gin (" : "btree (") + column + ")";
    if (region.type().type() == AttributeType.TEXT) {
      how =
          "gin ("
              + (region.type().many() ? "spillway.joined(" + column + ")" : column)
              + " "
              + trigrams(handle)
              + ")";
    }
    handle.execute(
        "create index if not exists "
            + quote(name(category, region))
            + " on "
            + region.sqlTable()
            + " using "
            + how
            + "; analyze "
            + region.sqlTable()
            + (region.type().many() ? "" : " (" + column + ")"));
  }

  /** The operator class, in whichever schema the database has its extension. */
  public static String trigrams(Handle handle) {
    handle.execute(
        "select pg_advisory_xact_lock"
            + AdvisoryLock.EXTENSION.keys()
            + "; create extension if not exists pg_trgm schema spillway");
    return handle
            .select(
                "select extnamespace::regnamespace::text from pg_extension where extname = 'pg_trgm'")
            .mapTo(String.class)
            .one()
        + ".gin_trgm_ops";
  }

  /** No table has a space in its name. */
  private static String name(Category category, Region region) {
    return category.regionName(region) + " index";
  }
}
