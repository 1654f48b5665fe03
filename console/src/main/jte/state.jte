@import dev.spillway.indexer.job.JobStatus
@param JobStatus job
@if(job.abandoned())<span class="badge failed">interrupted</span>@else<span class="badge ${job.state().label()}">${job.state().label()}</span>@endif
