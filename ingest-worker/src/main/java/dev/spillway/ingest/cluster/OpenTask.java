package dev.spillway.ingest.cluster;

import dev.spillway.common.task.Task;
import dev.spillway.ingest.source.Content;

/** A task in one of this worker's journals that is not done. */
final class OpenTask {
  /** After so many crashes it runs alone, so that a further one is its own doing. */
  private static final int SUSPECT = 2;

  final Task task;
  final int partition;
  private final boolean carriesXml;
  final long offset;

  /** The offset of its newest copy in the journal that a note follows. */
  long neededFrom;

  /** The offset at which the task last stood in its journal again, or 0. */
  long repeatedAt;

  /**
   * What was registered before its job was submitted was so before this {@link System#nanoTime}.
   */
  final long readAt = System.nanoTime();

  /** That of its source; 0 until that has been looked at. It changes only while the task runs. */
  volatile long size;

  volatile int crashes;
  volatile long sent;

  /** Asks the thread that runs it to note how far it has come, and to leave it. */
  volatile boolean mustLeave;

  OpenTask(Task task, int partition, long offset) {
    this.task = task;
    this.partition = partition;
    byte[] request =
        task instanceof Task.Plan plan && plan.request() != null
            ? plan.request().value().toArray()
            : new byte[0];
    this.carriesXml = Content.startsLikeXml(request) && !Content.isCompressed(request);
    this.offset = offset;
    this.neededFrom = offset;
    if (task instanceof Task.Split split) {
      this.size = split.sourceSize();
      this.sent = split.stored();
    }
  }

  /** Whether it loads a document that came in its request, and is likely to be over in a moment. */
  boolean isSmallDocument() {
    return size == 0 && crashes == 0 && carriesXml;
  }

  boolean isSuspect() {
    return crashes >= SUSPECT;
  }

  /** Its place among the tasks of its job. */
  int rank() {
    return task instanceof Task.Split split ? split.number() : -1;
  }
}
