package dev.spillway.indexer.job;

/** What a job says when it meets an edit by hand, so that neither is lost unseen. */
public final class Warnings {
  public static final String EDIT_KEPT =
      "some nodes were edited by hand after this job was submitted, and stay as they are";
  public static final String EDIT_REPLACED =
      "this job has changed or deleted nodes that had been edited by hand";

  private Warnings() {}
}
