package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.result.ResultIterator;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.StatementContext;

/** Node ids, or other numbers, as one parameter of the type bigint[]. */
@Internal
public record Ids(Collection<Long> all) implements Argument {
  /** Streams the ids that a query finds, so many at a time. Statements may run in between. */
  public static void inBatches(Query query, int atOnce, Consumer<List<Long>> visitor) {
    try (ResultIterator<Long> found = query.setFetchSize(atOnce).mapTo(long.class).iterator()) {
      while (found.hasNext()) {
        List<Long> ids = new ArrayList<>();
        while (ids.size() < atOnce && found.hasNext()) {
          ids.add(found.next());
        }
        visitor.accept(ids);
      }
    }
  }

  @Override
  public void apply(int position, PreparedStatement statement, StatementContext context)
      throws SQLException {
    JdbiSetup.planEachTime(statement);
    statement.setObject(position, all.stream().mapToLong(Long::longValue).toArray());
  }
}
