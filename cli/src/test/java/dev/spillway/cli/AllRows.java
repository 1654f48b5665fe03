package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.testing.Tenant;
import java.util.List;

/**
 * Every row of the nodes, their versions and their categories, with the ids, to compare two
 * moments.
 */
final class AllRows {
  /** What says which record a node last had, which an unchanged record sets too. */
  private static final String STAMPS = "'{job_order,job_offset,line,field_set,stamps}'::text[]";

  private AllRows() {}

  static List<String> of(User user) {
    try (Database database = user.database()) {
      return of(database);
    }
  }

  /**
   * A column that is null is left out, since one that a job has added stays. So does a mapping's
   * folder.
   */
  static List<String> of(Database database) {
    return database.read(
        handle -> {
          assertThat(handle.select(Tenant.FAULTS_OF_THE_TREE).mapTo(long.class).list()).isEmpty();
          assertThat(
                  handle
                      .select(
                          "select id from spillway.node n where collection is not null and (select count(*) from spillway.id_range r where r.collection = n.collection and id between first_id and last_id) <> 1")
                      .mapTo(long.class)
                      .list())
              .isEmpty();
          String tables =
              new RegionMap(handle)
                  .all().stream()
                      .flatMap(category -> category.tables().stream())
                      .map(
                          table ->
                              " union all select %s, to_jsonb(t.*) from %s t"
                                  .formatted(Identifiers.literal(table), table))
                      .collect(joining());
          return handle
              .select(
                  """
          select name || ' ' || (select jsonb_object_agg(key, value) from jsonb_each(one) where value <> 'null') from (
            select 'node', to_jsonb(n) - %s from spillway.node n where id <> 2000 and not (parent_id = 2000 and subtype = 0 and collection is null and created_order = 0)
            union all select 'version', to_jsonb(v) from spillway.version v %s) found (name, one) order by 1
          """
                      .formatted(STAMPS, tables))
              .mapTo(String.class)
              .list();
        });
  }

  /** The tables and columns, the feeds, and how many rows each of Spillway's own tables has. */
  static List<String> shapeOf(Database database) {
    return database.read(
        handle ->
            handle
                .select(
                    """
        select concat_ws(' ', table_schema, table_name, column_name, udt_name) from information_schema.columns where table_schema not like 'pg\\_%' and table_schema <> 'information_schema'
        union all select nspname from pg_namespace where nspname not like 'pg\\_%'
        union all select name || version from spillway.feed
        union all select tablename || query_to_xml('select count(*) from spillway.' || tablename, false, true, '') from pg_tables where schemaname = 'spillway'
        order by 1
        """)
                .mapTo(String.class)
                .list());
  }
}
