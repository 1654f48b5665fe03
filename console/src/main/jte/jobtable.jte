@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.JobsPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.job.JobStatus
@param JobsPage.View view
@if(view.jobs().total() == 0)
  <div class="empty">
    @if(!view.partOf().isEmpty())<p>Its jobs are on their way.</p>
    @elseif(view.state().isEmpty())<h2>No job yet</h2><p>Import a file, add a schedule, or put a path on the ingest topic.</p><a class="button" href="/import">Import a file</a>
    @else <p>No job is ${view.state()}.</p>@endif
  </div>
@else
  <div class="scroll">
    <table>
      <thead><tr><th scope="col">Source</th><th scope="col">State</th><th scope="col" class="number">Records</th><th scope="col" class="number">Rejected</th><th scope="col">Submitted</th><th scope="col" class="number">Took</th><td></td></tr></thead>
      <tbody>
      @for(JobStatus job : view.jobs().items())
        <tr>
          <td class="lead"><a id="job-${job.id()}" href="/jobs/${job.id()}" title="${Show.plain(job.source())}">${Show.clip(Show.file(job.source()), 60)}</a><small>${job.id()}@if(job.replayOf() != null) · replay@endif@if(job.undoneBy() != null) · undone@endif</small></td>
          <td>@template.state(job)@template.progress(job)</td>
          <td class="number">${Phrases.number(job.records())}</td>
          <td class="number ${job.rejected() > 0 ? "wrong" : "none"}">${Phrases.number(job.rejected())}</td>
          <td>@template.time(job.ticket().submitted())</td>
          <td class="number">${Show.took(job.took())}</td>
          <td class="number">@template.jobaction(job, "small")</td>
        </tr>
      @endfor
      </tbody>
    </table>
  </div>
  @template.pager(view.jobs(), view.link(), "job")
@endif
