package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import org.jdbi.v3.core.Handle;

/** What is done inside one transaction. */
@FunctionalInterface
@Internal
public interface Work<T> {
  T run(Handle handle) throws IOException;
}
