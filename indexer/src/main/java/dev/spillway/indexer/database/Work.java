package dev.spillway.indexer.database;

import org.jdbi.v3.core.Handle;
import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.sql.SQLException;

/** What is done inside one transaction. */
@FunctionalInterface
@Internal
public interface Work<T> {
  T run(Handle handle) throws IOException;
}
