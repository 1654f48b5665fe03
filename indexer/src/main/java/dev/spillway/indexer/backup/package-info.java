/** The whole database as a script of SQL, since the embedded PostgreSQL comes without pg_dump. */
@Internal
@NullMarked
package dev.spillway.indexer.backup;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
