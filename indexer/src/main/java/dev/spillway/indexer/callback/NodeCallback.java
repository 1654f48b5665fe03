package dev.spillway.indexer.callback;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * Hears of nodes that are created, updated or deleted, by hand or by a load, a batch at a time.
 * Implementations are found by {@link java.util.ServiceLoader}, and are called from several threads
 * at once.
 *
 * <p>A transaction that is undone is run again, so a callback may hear of a change twice, or of one
 * that never commits. Only what it writes through the connection happens exactly once. One that
 * throws fails the edit or the job.
 */
public interface NodeCallback {
  /** What happens to the nodes. */
  enum Action {
    CREATE,
    UPDATE,
    DELETE
  }

  /**
   * May change each node's {@link NodeChange#extendedData}, or {@link NodeChange#refuse} it. A load
   * calls this for a node that then proves unchanged too.
   */
  default void before(Action action, List<NodeChange> changes) {}

  /** Runs when the nodes are written, in their transaction, which it must leave open. */
  default void after(Action action, List<NodeChange> changes, Connection connection)
      throws SQLException {}
}
