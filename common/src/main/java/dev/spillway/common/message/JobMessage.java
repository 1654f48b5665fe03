package dev.spillway.common.message;

/** A message on the rows topic. */
public sealed interface JobMessage permits JobStarted, Batch, JobPlanned, JobFailed, JobListed {
  JobRef job();
}
