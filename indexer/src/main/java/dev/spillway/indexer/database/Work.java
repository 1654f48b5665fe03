package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.sql.SQLException;

/** What is done inside one transaction. */
@FunctionalInterface
@Internal
public interface Work<T> {
  T run(Sql sql) throws SQLException, IOException;
}
