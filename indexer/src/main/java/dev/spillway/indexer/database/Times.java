package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Times as the database has them. */
@Internal
public final class Times {
  private Times() {}

  /** When the transaction began, by the database's clock. */
  public static Instant now(Handle handle) {
    return handle
        .select("select now()")
        .map((row, context) -> row.getObject(1, OffsetDateTime.class))
        .one()
        .toInstant();
  }

  public static @Nullable Instant instant(ResultSet row, String column) throws SQLException {
    OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
    return time == null ? null : time.toInstant();
  }
}
