@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.console.page.JobPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.job.JobStatus
@param JobPage.View view
!{JobStatus job = view.job();}
@template.layout(title = "Job " + job.id(), section = "jobs", content = @`
  <header class="top">
    <div>
      <nav class="crumbs" aria-label="Path"><a href="/jobs">Jobs</a><span>${job.id()}</span></nav>
      <h1>${Show.file(job.source())}</h1>
      <p>
        @if(job.replayOf() != null)Replays the rejects of <a href="/jobs/${job.replayOf()}">${job.replayOf()}</a>.@else${job.source().startsWith("blob:") ? "An upload." : job.source()}@endif
        </p>
    </div>
    <div class="actions">
      @template.jobaction(job, null)
      @if(job.folder() > 0 && job.records() > job.rejected())<a class="button" href="/nodes/${job.folder()}">Browse the nodes</a>@endif
      @for(String category : view.categories().keySet().stream().limit(5).toList())<a class="button primary" href="${Links.to("/search", "category", category)}">Open table ${category}</a>@endfor
    </div>
  </header>
  @template.notice("bad", view.error())
  @if(job.waiting() != null)<p class="notice" role="status">${job.waiting()}</p>@endif
  @if(job.error() != null)<pre class="notice bad" role="alert">${Show.plain(job.error())}</pre>@endif
  @if(view.parts() != null)
    <section class="card flush">
      <header><h2>A job for each source in it</h2></header>
      <div hx-get="${view.parts().live()}" hx-trigger="every 1s" data-live>@template.jobtable(view.parts())</div>
    </section>
  @elseif(job.state().hasEnded())
    @template.counts(job)
  @else
    <div hx-get="/live/jobs/${job.id()}" hx-trigger="every 500ms" data-live>@template.counts(job)</div>
    <div hx-get="/live/chart" hx-trigger="every 1s" data-live>@template.chart(view.chart())</div>
  @endif
  @if(view.parts() == null)@template.remarks(view.remarks())@endif
  @for(JobStatus replay : view.replays())
    !{long mended = replay.records() - replay.rejected();}
    <p class="notice ${mended == job.rejected() ? "good" : "warn"}">Replayed as <a href="/jobs/${replay.id()}">${replay.id()}</a>: ${Phrases.number(mended)} of ${Phrases.count(job.rejected(), "reject")} mended.</p>
  @endfor
  @if(view.mending() != null)@template.rejects(job, view.mending())
  @elseif(!view.yaml().isEmpty())<details class="card"><summary>Its mapping</summary><pre class="json" tabindex="0">${view.yaml()}</pre></details>@endif
`)
