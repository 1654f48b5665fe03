package dev.spillway.indexer.job;

/** What a job says when it meets an edit by hand or a later job, so that nothing is lost unseen. */
public final class Warnings {
  public static final String EDIT_KEPT =
      "some nodes were edited by hand after this job was submitted, and stay as they are in what was edited";
  public static final String EDIT_REPLACED =
      "this job has changed or deleted nodes that had been edited by hand";

  public static final String ALL_SUPERSEDED =
      "this job has stored nothing: later jobs or edits had already set, or deleted, all that its records say";

  private Warnings() {}
}
