package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import org.jdbi.v3.core.Handle;

/**
 * The kinds of advisory lock that have two keys. The first key is the kind's number, and the second
 * mostly the hash of a name. A released number never changes, since two releases may share a
 * database. The migrations use 0x535000FB, FE and FF.
 */
@Internal
public enum AdvisoryLock {
  CATEGORY(0x5350_0001),
  COLLECTION(0x5350_0002),
  TREE_SHAPE(0x5350_0003),
  /** Release 0.1.0 gave it the number of {@link #TREE_SHAPE}, whose second key is always 0. */
  SCHEDULE(0x5350_0003),
  /** Each session holds it, with the version of the schema that it knows as the second key. */
  SCHEMA_VERSION(0x5350_0004),
  FEED(0x5350_0005),
  GROUP_CREATION(0x5350_0006),
  JOB_END(0x5350_0007),
  KEY_STRIPE(0x5350_0008),
  UNDO(0x5350_0009),
  SCHEMA_CREATION(0x5350_00F9),
  RESTORE(0x5350_00FA),
  LOOSE_BLOBS(0x5350_00FC),
  EXTENSION(0x5350_00FD);

  private final int number;

  AdvisoryLock(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }

  /** SQL for both keys, in brackets, of a kind that has only one lock. */
  public String keys() {
    return "(" + number + ", 0)";
  }

  /** Holds the lock on a name, alone or beside others, until the transaction ends. */
  public void hold(Handle handle, String name, boolean alone) {
    handle.execute(
        "select pg_advisory_xact_lock" + (alone ? "" : "_shared") + "(?, hashtext(?))",
        number,
        name);
  }
}
