package dev.spillway.indexer.tree;

import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.SqlErrors;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.util.ServerErrorMessage;

/**
 * Finds all the nodes that a foreign key of the user's holds, so that they need not be tried one by
 * one.
 */
final class ForeignKeys {
  /**
   * Gives the start of a query for them, if the key refers to a table of Spillway's and may be
   * read.
   */
  private static final String REFERRED =
      """
      select format('select distinct id from (select t.%1$I as id from %2$s t where (%3$s) in (select %4$s from %5$s r)) referred',
                    case when confrelid = 'spillway.node'::regclass then 'id' else 'node_id' end, confrelid::regclass,
                    string_agg('t.' || quote_ident(target.attname), ', ' order by n), string_agg('r.' || quote_ident(own.attname), ', ' order by n), conrelid::regclass)
      from pg_constraint c join pg_class referring on referring.oid = conrelid join pg_namespace schema on schema.oid = referring.relnamespace,
           unnest(conkey, confkey) with ordinality pair (own, target, n), pg_attribute own, pg_attribute target
      where contype = 'f' and conname = ? and relname = ? and nspname = ?
        and (own.attrelid, own.attnum, target.attrelid, target.attnum) = (conrelid, pair.own, confrelid, pair.target)
        and (confrelid = 'spillway.node'::regclass or exists (select from spillway.category where to_regclass(format('%I.%I', schema_name, table_name)) = confrelid))
        and has_schema_privilege(schema.oid, 'usage') and has_table_privilege(conrelid, 'select')
      group by conrelid, confrelid
      """;

  private ForeignKeys() {}

  /**
   * Those of some nodes that the key holds which has refused to delete them; none if that cannot be
   * told.
   */
  static List<Long> held(Handle handle, JdbiException refusal, List<Long> ids) {
    ServerErrorMessage said = SqlErrors.server(refusal).orElse(null);
    Optional<String> query =
        said == null
            ? Optional.empty()
            : handle
                .select(REFERRED, said.getConstraint(), said.getTable(), said.getSchema())
                .mapTo(String.class)
                .findFirst();
    if (query.isEmpty()) {
      return List.of();
    }
    // The user's table may have no index for this.
    handle.execute(
        "savepoint referred; set local enable_seqscan = on; set local enable_hashjoin = on");
    List<Long> held =
        handle.select(query.get() + " where id = any(?)", new Ids(ids)).mapTo(long.class).list();
    handle.execute("rollback to referred; release referred");
    return held;
  }
}
