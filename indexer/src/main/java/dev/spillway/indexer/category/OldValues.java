package dev.spillway.indexer.category;

import dev.spillway.indexer.database.Identifiers;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Handle;

/** Keeps the values in {@code spillway.history} in the types that their columns have. */
public final class OldValues {
  private OldValues() {}

  /** Whether any old value of an attribute is other than null or one of some texts. */
  public static boolean exist(Handle handle, Category category, Region region, String... empty) {
    return handle
        .select(
            "select exists (select from spillway.history, jsonb_array_elements(%s) one (image) where %s and image ->> %s <> all(?))"
                .formatted(
                    region.set().isEmpty()
                        ? "jsonb_build_array(was, became)"
                        : "(was -> 'rows') || (became -> 'rows')",
                    rowsOf(category, region),
                    Identifiers.literal(region.column())),
            (Object) empty)
        .mapTo(boolean.class)
        .one();
  }

  /**
   * Converts those of an attribute, whose table the caller has locked.
   *
   * @param conversion gives the SQL for a new value, from that for an old one
   */
  public static void convert(
      Handle handle, Category category, Region region, UnaryOperator<String> conversion) {
    String column = Identifiers.literal(region.column());
    UnaryOperator<String> row =
        image ->
            "case when %1$s -> %2$s is null then %1$s else %1$s || jsonb_build_object(%2$s, (%3$s)::text) end"
                .formatted(
                    image,
                    column,
                    conversion.apply(
                        "(%s ->> %s)::%s".formatted(image, column, region.type().sql())));
    UnaryOperator<String> whole =
        region.set().isEmpty()
            ? row
            : image ->
                "(select jsonb_build_object('rows', coalesce(jsonb_agg(%s order by number), '[]')) from jsonb_array_elements(%s -> 'rows') with ordinality one (image, number))"
                    .formatted(row.apply("image"), image);
    handle.execute(
        "update spillway.history set was = %s, became = %s where %s and (was -> %4$s is not null or became -> %4$s is not null)"
            .formatted(
                whole.apply("was"),
                whole.apply("became"),
                rowsOf(category, region),
                region.set().isEmpty() ? column : "'rows'"));
  }

  private static String rowsOf(Category category, Region region) {
    return "catid = " + category.id() + " and part = " + category.partNumber(region.set());
  }
}
