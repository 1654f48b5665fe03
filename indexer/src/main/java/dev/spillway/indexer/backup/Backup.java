package dev.spillway.indexer.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Migrations;
import dev.spillway.indexer.database.SqlErrors;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/**
 * Writes the database as it is at one moment. The script holds this release's migrations, so it
 * makes the schema that its rows fit, whichever release restores it and on whichever PostgreSQL.
 */
public final class Backup {
  static final String FIRST_LINE = "-- A backup of Spillway, with schema ";
  static final String ROWS_END = "\\.";
  static final String LAST_LINE = "commit; -- The backup is complete.";

  /**
   * What an extension has, such as the operators of trigram indexes, is found in whichever schema a
   * database keeps it.
   */
  private static final String SEARCH_PATH =
      "select set_config('search_path', (select concat_ws(', ', 'spillway', 'public', string_agg(distinct extnamespace::regnamespace::text, ', ')) from pg_extension where extnamespace <> 'pg_catalog'::regnamespace), false)";

  /** Those that refer to others come last. */
  private static final String TABLES =
      """
      select c.oid, format('%s.%I', relnamespace::regnamespace, relname) from pg_class c
      where relkind = 'r' and (relnamespace in ('spillway'::regnamespace, 'category'::regnamespace) or c.oid in (@tables))
        and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')
      order by exists (select from pg_constraint where conrelid = c.oid and contype = 'f'), 2
      """
          .replace("@tables", Identifiers.CATEGORY_TABLES);

  /** Without the right to create a schema, even "if not exists" fails. */
  private static final String SCHEMAS =
      """
      select distinct 'do ' || quote_literal(format('begin if to_regnamespace(%L) is null then create schema %I; end if; end', quote_ident(schema_name), schema_name))
      from spillway.category where schema_name <> 'category'
      """;

  private static final String COLUMNS =
      """
      select attname, quote_ident(attname), attgenerated <> '',
             case when typnamespace = 'pg_catalog'::regnamespace then format_type(atttypid, atttypmod) else 'text' end
               || case when attnotnull and not atthasdef and attidentity = '' then ' not null' else '' end
      from pg_attribute join pg_type type on type.oid = atttypid where attrelid = ?::oid and attnum > 0 and not attisdropped order by attnum
      """;

  private static final String VIEWS =
      "from pg_views where schemaname = 'spillway' and viewname ~ '^llattrdata_[0-9]+$'";

  private static final String SEQUENCES =
      """
      select format('select setval(to_regclass(%L), %s)', format('spillway.%I', sequencename), last_value) from pg_sequences
      where schemaname = 'spillway' and last_value is not null
      """;

  private static final int MOST_ATTEMPTS = 20;

  private record Table(long oid, String name) {}

  private record Column(String name, String quoted, boolean generated, String type) {}

  private final Database database;

  public Backup(Database database) {
    this.database = database;
  }

  /** Returns how many nodes it wrote. Loads go on meanwhile, unless they must alter a category. */
  public long write(OutputStream out) {
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      List<String> relations = database.read(Backup::relations);
      OptionalLong nodes =
          database.read(
              handle ->
                  begin(handle, relations)
                      ? OptionalLong.of(write(handle, out))
                      : OptionalLong.empty());
      if (nodes.isPresent()) {
        return nodes.getAsLong();
      }
    }
    throw Failure.conflict(
        "categories were being made or altered each time that the backup began\nTry again.");
  }

  /**
   * Says whether the tables and views are still these, and now cannot change. The locks come before
   * the snapshot, to which a table that is rewritten later would look empty.
   */
  private static boolean begin(Handle handle, List<String> relations) {
    try {
      handle.execute(
          "set transaction isolation level repeatable read; set local datestyle = 'ISO'; set local intervalstyle = 'postgres'; set local extra_float_digits = 3; lock table "
              + String.join(", ", relations)
              + " in access share mode");
    } catch (JdbiException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.CONFLICT && !SqlErrors.isNoSuchTable(e)) {
        throw e;
      }
      handle.execute("rollback; begin");
      return false;
    }
    return relations(handle).equals(relations);
  }

  private static List<String> relations(Handle handle) {
    List<String> names =
        new ArrayList<>(
            handle
                .select("select 'spillway.' || viewname " + VIEWS + " order by 1")
                .mapTo(String.class)
                .list());
    tables(handle).forEach(table -> names.add(table.name()));
    return names;
  }

  private static List<Table> tables(Handle handle) {
    return handle
        .select(TABLES)
        .map((row, context) -> new Table(row.getLong(1), row.getString(2)))
        .list();
  }

  private static long write(Handle handle, OutputStream out) throws IOException {
    String migrations = Migrations.script();
    handle.execute(SEARCH_PATH.replace(", false)", ", true)"));
    line(
        out,
        FIRST_LINE
            + Migrations.VERSION
            + "\nset client_encoding = 'UTF8';\nbegin;\ncreate schema spillway;\n"
            + migrations
            + "\ndelete from spillway.node;");
    statements(out, List.of(SEARCH_PATH));
    statements(out, handle.select(SCHEMAS).mapTo(String.class).list());
    statements(out, Additions.foundations(handle));
    statements(out, List.of(SEARCH_PATH));
    for (Table table : tables(handle)) {
      write(handle, table, migrations, out);
    }
    statements(
        out,
        handle
            .select(
                "select format('create view spillway.%I as %s', viewname, rtrim(definition, ';')) "
                    + VIEWS)
            .mapTo(String.class)
            .list());
    statements(out, handle.select(SEQUENCES).mapTo(String.class).list());
    line(out, "select spillway.gather_llattrdata(0);\n" + LAST_LINE);
    out.flush();
    return handle.select("select count(*) from spillway.node").mapTo(long.class).one();
  }

  /** The user may have added tables beside those of the migrations, and columns to them. */
  private static void write(Handle handle, Table table, String migrations, OutputStream out)
      throws IOException {
    List<Column> columns =
        handle
            .select(COLUMNS, table.oid())
            .map(
                (row, context) ->
                    new Column(
                        row.getString(1), row.getString(2), row.getBoolean(3), row.getString(4)))
            .list();
    String made =
        Pattern.compile("(?s)(create|alter) table " + Pattern.quote(table.name()) + "\\s.*?;\n")
            .matcher(migrations)
            .results()
            .map(MatchResult::group)
            .collect(joining());
    List<Column> added =
        columns.stream()
            .filter(
                column ->
                    !Pattern.compile("(?m)(^|add) +" + Pattern.quote(column.name()) + " ")
                        .matcher(made)
                        .find())
            .toList();
    List<String> definitions =
        added.stream()
            .filter(column -> !column.generated())
            .map(column -> column.quoted() + " " + column.type())
            .toList();
    statements(
        out,
        made.isEmpty()
            ? List.of("create table " + table.name() + " (" + String.join(", ", definitions) + ")")
            : definitions.stream()
                .map(column -> "alter table " + table.name() + " add if not exists " + column)
                .toList());
    List<String> stored =
        columns.stream().filter(column -> !column.generated()).map(Column::quoted).toList();
    String rows = table.name() + (stored.isEmpty() ? "" : " (" + String.join(", ", stored) + ")");
    line(out, "copy " + rows + " from stdin;");
    try {
      BinaryCopy.manager(handle).copyOut("copy " + rows + " to stdout", out);
    } catch (SQLException e) {
      throw SqlErrors.unchecked(e);
    }
    line(out, ROWS_END);
    statements(
        out,
        Additions.of(
            handle,
            table.name(),
            table.oid(),
            added.stream().map(Column::name).toList(),
            made.isEmpty()));
  }

  private static void statements(OutputStream out, List<String> statements) throws IOException {
    for (String statement : statements) {
      line(out, statement + ";");
    }
  }

  private static void line(OutputStream out, String text) throws IOException {
    out.write((text + "\n").getBytes(UTF_8));
  }
}
