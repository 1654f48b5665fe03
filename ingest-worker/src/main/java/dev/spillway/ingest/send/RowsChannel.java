package dev.spillway.ingest.send;

import dev.spillway.common.message.JobMessage;

/** The way to the indexers. Batches of one partition arrive in the order in which they are sent. */
@FunctionalInterface
public interface RowsChannel {
  /** Sends a message, which is not used after this returns. */
  void send(JobMessage message);
}
