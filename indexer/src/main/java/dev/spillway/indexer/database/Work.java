package dev.spillway.indexer.database;

import java.io.IOException;
import java.sql.SQLException;

/** What is done inside one transaction. */
@FunctionalInterface
public interface Work<T> {
  T run(Sql sql) throws SQLException, IOException;
}
