package dev.spillway.common.task;

/**
 * An entry in the splits topic. Each partition is a journal, from which its owner learns what is
 * left to do: a {@link Task} is open from its first entry until its {@link Done}.
 */
public sealed interface TaskMessage permits Task, TaskMessage.Note, TaskMessage.Done {
  /** Names the task. Two entries that ask for the same work have the same key. */
  String key();

  /**
   * What a successor needs to know.
   *
   * @param crashes how often the task has been begun since it last came further
   * @param sent how many of its records, or of its splits, the brokers have
   */
  record Note(String key, int crashes, long sent) implements TaskMessage {}

  /** All that the task had to send is with the brokers. */
  record Done(String key) implements TaskMessage {}
}
