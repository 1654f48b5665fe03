package dev.spillway.common.monitor;

import java.util.List;

/** Every metric of Spillway's own. A counter's name gets "_total", and a timer's "_seconds". */
public enum Metric {
  SOURCE_BYTES(Kind.COUNTER, "Bytes of sources that workers have passed, as they are stored."),
  SENT_BYTES(Kind.COUNTER, "Bytes that workers have sent to the rows topic, before compression."),
  SENT_RECORDS(Kind.COUNTER, "Records that workers have sent, rejects and repeats too."),
  SENT_REJECTS(Kind.COUNTER, "Rejects that workers have sent, repeats too."),
  SPILLS(Kind.COUNTER, "Texts that workers have spilled to temp files."),
  BLOB_BYTES(Kind.COUNTER, "Bytes that workers have put into the blob store."),
  BACKLOG_BYTES(Kind.GAUGE, "Bytes that this worker has sent and no indexer has stored."),
  TASKS(Kind.GAUGE, "The tasks of this worker.", "state", "waiting", "running"),
  TAKEOVERS(Kind.COUNTER, "Tasks that were begun again after their worker had died."),
  BUCKET_EVENTS(
      Kind.COUNTER,
      "Events of buckets on the ingest topic, repeats too.",
      "kind",
      "new_object",
      "other"),
  RECORDS(
      Kind.COUNTER,
      "Records that indexers have committed.",
      "outcome",
      "created",
      "updated",
      "unchanged",
      "superseded",
      "deleted",
      "rejected"),
  JOBS(Kind.COUNTER, "Jobs that indexers have ended.", "state", "done", "failed"),
  BATCH(Kind.TIMER, "Time to store the batches of one transaction, with its commit."),
  COMMIT(Kind.TIMER, "Time of that commit."),
  LAG_MESSAGES(Kind.GAUGE, "Messages in this indexer's partitions that it has not stored."),
  UNFINISHED_JOBS(Kind.GAUGE, "Jobs that are queued or running; 0 on all indexers but one."),
  RESENDS(Kind.COUNTER, "Jobs that were sent again because some of their messages were lost."),
  FENCED_SESSIONS(Kind.COUNTER, "Database sessions of frozen processes that were ended."),
  SCHEDULE_SUCCESS_AGE_SECONDS(
      Kind.GAUGES,
      "Time since a schedule last succeeded or, until then, since it was added.",
      "schedule"),
  OUTAGE(Kind.GAUGE, "1 while this process waits for a service.", "service", "kafka", "postgresql");

  /** How a metric is measured. */
  public enum Kind {
    COUNTER,
    GAUGE,
    /** A gauge for each value of a label whose values come and go. */
    GAUGES,
    TIMER
  }

  private final Kind kind;
  private final String help;
  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // It is a List.of.
  private final List<String> labelValues;

  Metric(Kind kind, String help) {
    this(kind, help, "", "");
  }

  Metric(Kind kind, String help, String label, String... labelValues) {
    this.kind = kind;
    this.help = help;
    this.label = label;
    this.labelValues = List.of(labelValues);
  }

  public Kind kind() {
    return kind;
  }

  public String help() {
    return help;
  }

  /** The name of its one label, or the empty string. */
  public String label() {
    return label;
  }

  /** The values of the label; without one, the empty string alone. */
  public List<String> labelValues() {
    return labelValues;
  }
}
