package dev.spillway.indexer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Migrations;
import dev.spillway.indexer.database.Sql;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.List;

/**
 * Writes the database as it is at one moment. The script holds this release's migrations, so it
 * makes the schema that its rows fit, whichever release restores it and on whichever PostgreSQL.
 */
public final class Backup {
  static final String FIRST_LINE = "-- A backup of Spillway, with schema ";
  static final String BEGIN = "begin;";
  static final String ROWS_FOLLOW = "-- rows";
  static final String ROWS_END = "\\.";
  static final String LAST_LINE = "commit; -- The backup is complete.";

  /** The operators of the trigram indexes are found in whichever schema a database has them. */
  private static final String SEARCH_PATH =
      "select set_config('search_path', concat_ws(', ', 'spillway', (select extnamespace::regnamespace::text from pg_extension where extname = 'pg_trgm')), true)";

  private static final String OURS =
      "relnamespace in ('spillway'::regnamespace, 'category'::regnamespace)";

  /** Those that refer to others come last. */
  private static final String TABLES =
      """
      select c.oid, format('%%s.%%I', relnamespace::regnamespace, relname),
             relnamespace = 'category'::regnamespace or relname = 'flyway_schema_history'
      from pg_class c where relkind = 'r' and %s
      order by exists (select from pg_constraint where conrelid = c.oid and contype = 'f'), 2
      """
          .formatted(OURS);

  private static final String CREATE =
      """
      select format('create table %s (%s)', ?::text, string_agg(concat_ws(' ', quote_ident(attname), format_type(atttypid, atttypmod),
        'default ' || pg_get_expr(adbin, adrelid), case when attnotnull then 'not null' end), ', ' order by attnum))
      from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where attrelid = ?::oid and attnum > 0 and not attisdropped
      """;

  private static final String KEYS =
      """
      select format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
      from pg_constraint where conrelid = ?::oid and contype in ('p', 'u', 'c')
      union all
      select pg_get_indexdef(indexrelid) from pg_index
      where indrelid = ?::oid and not exists (select from pg_constraint where conindid = indexrelid and conrelid = indrelid)
      """;

  private static final String REST =
      """
      select format('create view spillway.%I as %s', viewname, rtrim(definition, ';')) from pg_views
      where schemaname = 'spillway' and viewname ~ '^llattrdata_[0-9]+$'
      union all
      select format('select setval(%L, %s)', format('spillway.%I', sequencename), last_value) from pg_sequences
      where schemaname = 'spillway' and last_value is not null
      """;

  /** A table; {@code made} says whether it is made by something other than a migration. */
  private record Table(long oid, String name, boolean made) {}

  private final Database database;

  public Backup(Database database) {
    this.database = database;
  }

  /** Returns how many nodes it wrote. Loads go on meanwhile, unless they must alter a category. */
  public long write(OutputStream out) {
    List<Table> tables = database.read(Backup::tables);
    return database.read(
        sql -> {
          // The locks come before the snapshot, to which a table that is rewritten later would look
          // empty.
          sql.run(
              "set transaction isolation level repeatable read; set local datestyle = 'ISO'; set local extra_float_digits = 3; lock table "
                  + tables.stream().map(Table::name).collect(joining(", "))
                  + " in access share mode");
          if (!tables(sql).equals(tables)) {
            throw Failure.conflict("a category was made just as the backup began\nTry again.");
          }
          sql.run(SEARCH_PATH);
          line(
              out,
              FIRST_LINE
                  + Migrations.VERSION
                  + "\nset client_encoding = 'UTF8';\n"
                  + BEGIN
                  + "\ncreate schema spillway;\n"
                  + Migrations.script()
                  + "\ndelete from spillway.node;");
          if (sql.finds("select from spillway.catregionmap where indexed and type = 'text'")) {
            line(out, "create extension if not exists pg_trgm schema spillway;");
          }
          line(out, SEARCH_PATH + ";");
          for (Table table : tables) {
            write(sql, table, out);
          }
          statements(sql, out, REST);
          line(out, "select spillway.gather_llattrdata(0);\n" + LAST_LINE);
          out.flush();
          return sql.number("select count(*) from spillway.node");
        });
  }

  private static List<Table> tables(Sql sql) throws SQLException {
    return sql.list(TABLES, row -> new Table(row.getLong(1), row.getString(2), row.getBoolean(3)));
  }

  private static void write(Sql sql, Table table, OutputStream out)
      throws SQLException, IOException {
    if (table.made()) {
      statements(sql, out, CREATE, table.name(), table.oid());
    }
    String rows =
        table.name()
            + sql
                .list(
                    "select quote_ident(attname) from pg_attribute where attrelid = ?::oid and attnum > 0 and not attisdropped and attgenerated = '' order by attnum",
                    row -> row.getString(1),
                    table.oid())
                .stream()
                .collect(joining(", ", " (", ")"));
    line(out, ROWS_FOLLOW + "\ncopy " + rows + " from stdin;");
    sql.copies().copyOut("copy " + rows + " to stdout", out);
    line(out, ROWS_END);
    if (table.made()) {
      statements(sql, out, KEYS, table.oid(), table.oid());
    }
  }

  private static void statements(Sql sql, OutputStream out, String query, Object... values)
      throws SQLException, IOException {
    for (String statement : sql.list(query, row -> row.getString(1), values)) {
      line(out, statement + ";");
    }
  }

  private static void line(OutputStream out, String text) throws IOException {
    out.write((text + "\n").getBytes(UTF_8));
  }
}
