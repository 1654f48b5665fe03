package dev.spillway.common.task;

import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.value.Bytes;
import org.jspecify.annotations.Nullable;

/** A piece of work for one worker. Doing it twice, even at once, is harmless. */
public sealed interface Task extends TaskMessage {
  Ticket ticket();

  /** The partition that holds its journal, among so many. */
  int partition(int partitions);

  /**
   * Plans a job and publishes its splits. A small job is worked on the spot.
   *
   * @param request null if it is to be read from the ingest topic
   * @param earlier a plan that was frozen for the job before, or no bytes. With {@code stored} the
   *     job goes on by that plan; without, it starts anew and keeps only the mapping.
   */
  record Plan(
      Ticket ticket, @Nullable Envelope request, Bytes earlier, @Nullable StoredSplits stored)
      implements Task {
    @Override
    public String key() {
      return ticket.key();
    }

    @Override
    public int partition(int partitions) {
      return (int) (ticket.offset() % partitions);
    }
  }

  /**
   * Works one split by the plan that is on the control topic.
   *
   * @param sourceSize that of the whole source, by which small jobs are let past large ones
   * @param stored how many of its first records need not be sent
   */
  record Split(Ticket ticket, long plan, int number, long sourceSize, long stored, Bytes split)
      implements Task {
    @Override
    public String key() {
      return ticket.key() + "/" + Long.toHexString(plan) + "/" + number;
    }

    @Override
    public int partition(int partitions) {
      return (int) ((ticket.offset() + 1 + number) % partitions);
    }
  }
}
