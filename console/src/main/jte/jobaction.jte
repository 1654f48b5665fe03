@import dev.spillway.indexer.job.JobStatus
@param JobStatus job
@param String size
@if(job.canBeRetried())<form method="post" action="/jobs/${job.id()}/retry"><button id="retry-${job.id()}" class="${size}">${job.state() == JobStatus.State.HELD ? "Let it through" : "Retry"}</button></form>
@elseif(!job.state().hasEnded())<form method="post" action="/jobs/${job.id()}/cancel"><button id="cancel-${job.id()}" class="${size}">Cancel</button></form>@endif
