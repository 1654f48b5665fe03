@import dev.spillway.indexer.job.JobStatus
@param JobStatus job
@if(job.state() == JobStatus.State.RUNNING && !job.abandoned())<progress aria-label="Stored" value="${job.share() > 0 ? String.valueOf(job.share()) : null}"></progress>@endif
