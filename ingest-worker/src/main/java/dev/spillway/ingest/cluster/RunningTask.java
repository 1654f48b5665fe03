package dev.spillway.ingest.cluster;

import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Outbox;
import dev.spillway.ingest.send.Abandoned;
import java.time.Duration;
import java.util.function.LongSupplier;

/** One worker's time at a task. It keeps the task's journal, so that another can take over. */
final class RunningTask {
  private static final Duration BETWEEN_NOTES = Duration.ofSeconds(2);

  private final OpenTask open;
  private final Outbox outbox;
  private final ControlTopic control;
  private boolean begun;
  private boolean listed;
  private boolean repeatsTask;
  private long nextNote = System.nanoTime() + BETWEEN_NOTES.toNanos();

  RunningTask(OpenTask open, Outbox outbox, ControlTopic control) {
    this.open = open;
    this.outbox = outbox;
    this.control = control;
  }

  Outbox outbox() {
    return outbox;
  }

  /** How many records, or splits, earlier workers have sent. */
  long sent() {
    return open.sent;
  }

  /** From here on, the death of this process counts against the task. */
  void begin() {
    if (!begun) {
      announce();
      outbox.flush();
    }
  }

  /** The same, once the caller has flushed the outbox. */
  void announce() {
    begun = true;
    note(open.crashes + 1);
  }

  /** Says that the job is on the control topic, and that it has ended once it is not. */
  void jobIsListed() {
    listed = true;
  }

  /**
   * Has the task written again with each note. A journal is deleted only up to its oldest open
   * task, and the large splits behind this one should not stay for as long as it runs.
   */
  void letJournalShrink() {
    repeatsTask = true;
  }

  boolean isJobListed() {
    return listed;
  }

  boolean jobHasEnded() {
    return listed && control.get(ControlTopic.Shelf.PLAN, open.task.ticket().key()).isEmpty();
  }

  /** Throws {@link Abandoned} if the work is to stop. */
  void check() {
    if (open.mustLeave || jobHasEnded()) {
      throw new Abandoned();
    }
  }

  /**
   * Now and then, notes how far the work has come; and throws {@link Abandoned} if it is to stop.
   *
   * @param sendAll hands over what is held back, and returns how much has been sent in all
   */
  void pause(LongSupplier sendAll) {
    if (open.mustLeave || System.nanoTime() - nextNote > 0) {
      long sent = sendAll.getAsLong();
      if (sent > open.sent) {
        outbox.flush();
        open.sent = sent;
        open.crashes = 0;
        if (repeatsTask && !open.mustLeave) {
          outbox.send(open.partition, open.task);
        }
        note(1);
      }
      nextNote = System.nanoTime() + BETWEEN_NOTES.toNanos();
      check();
    }
  }

  /** Leaves the task open, with no crash counted. */
  void leave() {
    if (begun) {
      note(open.crashes);
      outbox.flush();
    }
  }

  private void note(int crashes) {
    outbox.send(open.partition, new TaskMessage.Note(open.task.key(), crashes, open.sent));
  }
}
