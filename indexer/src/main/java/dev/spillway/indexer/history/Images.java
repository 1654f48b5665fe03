package dev.spillway.indexer.history;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.database.Identifiers;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * The SQL that turns a node's rows in one table into JSON, and back. Such an <em>image</em> has
 * each value as PostgreSQL's own text for it, which loses nothing. It has the columns that the user
 * has added, too.
 */
public final class Images {
  /** {@code fallback} is SQL for its value where an image is older than the column. */
  private record Column(String name, String type, String fallback, boolean identity) {
    String quoted() {
      return Identifiers.quote(name);
    }

    String from(String image, String otherwise) {
      return "case when %1$s -> %2$s is null then %4$s else (%1$s ->> %2$s)::%3$s end"
          .formatted(image, Identifiers.literal(name), type, otherwise);
    }
  }

  private final Part part;
  private final List<Column> columns;

  public Images(Handle handle, Part part) {
    this.part = part;
    this.columns =
        handle
            .select(
                """
        select attname, format_type(atttypid, atttypmod), attidentity <> '',
               case when attidentity = '' then coalesce(pg_get_expr(adbin, adrelid), 'null')
                    else format('nextval(%L)', pg_get_serial_sequence(attrelid::regclass::text, attname)) end
        from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
        where attrelid = ?::regclass and attnum > 0 and not attisdropped and attgenerated = '' and attname <> ? order by attnum
        """,
                part.table(), part.idColumn())
            .map(
                (row, context) ->
                    new Column(
                        row.getString(1), row.getString(2), row.getString(4), row.getBoolean(3)))
            .list();
  }

  private Images(Part part, List<Column> columns) {
    this.part = part;
    this.columns = columns;
  }

  /** The same for some columns alone, which costs less. The rows of a set are always whole. */
  public Images only(Collection<String> names) {
    return part.hasManyRows()
        ? this
        : new Images(
            part, columns.stream().filter(column -> names.contains(column.name())).toList());
  }

  List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  /** SQL for the image of the node whose id some SQL gives. */
  public String of(String id) {
    String row =
        "jsonb_object(array[%s]::text[], array[%s]::text[])"
            .formatted(
                join(columns, column -> Identifiers.literal(column.name())),
                join(columns, column -> "t." + column.quoted() + "::text"));
    return "(select %s from %s t where t.%s = %s)"
        .formatted(
            part.hasManyRows()
                ? "jsonb_build_object('rows', coalesce(jsonb_agg(%s order by %s), '[]'))"
                    .formatted(row, join(part.order(), column -> "t." + Identifiers.quote(column)))
                : row,
            part.table(),
            part.idColumn(),
            id);
  }

  /** Adds the rows of the whole images that a query finds, each after its node's id. */
  public void insert(Handle handle, String images) {
    handle.execute(
        "insert into %s (%s%s) overriding system value select found.id%s from (%s) found (id, image), %s one (image)"
            .formatted(
                part.table(),
                part.idColumn(),
                columns.stream().map(column -> ", " + column.quoted()).collect(joining()),
                columns.stream()
                    .map(column -> ", " + column.from("one.image", column.fallback()))
                    .collect(joining()),
                images,
                part.hasManyRows()
                    ? "jsonb_array_elements(found.image -> 'rows')"
                    : "lateral (select found.image)"));
  }

  /** Gives rows that are there the columns that such images have. */
  public void update(Handle handle, String images) {
    List<Column> settable = columns.stream().filter(column -> !column.identity()).toList();
    if (!settable.isEmpty()) {
      handle.execute(
          "update %s t set %s from (%s offset 0) found (id, image) where t.%s = found.id"
              .formatted(
                  part.table(),
                  join(
                      settable,
                      column ->
                          column.quoted()
                              + " = "
                              + column.from("found.image", "t." + column.quoted())),
                  images,
                  part.idColumn()));
    }
  }

  private static <T> String join(List<T> items, Function<T, String> sql) {
    return items.stream().map(sql).collect(joining(", "));
  }
}
