/** The connection to PostgreSQL, its migrations, and what its errors mean. */
@NullMarked
package dev.spillway.indexer.database;

import org.jspecify.annotations.NullMarked;
