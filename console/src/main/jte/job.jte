@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.console.page.JobPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.job.JobStatus
@param JobPage.View view
!{JobStatus job = view.job();}
!{boolean held = job.state() == JobStatus.State.HELD;}
!{boolean stored = job.state().hasEnded() && job.folder() > 0 && (job.undoOf() == null || job.state() == JobStatus.State.DONE);}
@template.layout(title = "Job " + job.id(), section = "jobs", content = @`
  <header class="top">
    <div>
      <nav class="crumbs" aria-label="Path"><a href="/jobs">Jobs</a><span>${job.id()}</span></nav>
      <h1>${Show.file(job.source())}</h1>
      <p>
        @if(job.replayOf() != null)Replays the rejects of <a href="/jobs/${job.replayOf()}">${job.replayOf()}</a>.@elseif(job.undoOf() != null)Puts back what job <a href="/jobs/${job.undoOf()}">${job.undoOf()}</a> changed.@else${job.source().startsWith("blob:") ? "An upload." : job.source()}@endif
        </p>
    </div>
    <div class="actions">
      @template.jobaction(job, null)
      @if(held)<form method="post" action="/jobs/${job.id()}/cancel"><button id="turn-down">Turn it down</button></form>@endif
      @if(job.undoOf() != null && job.state() == JobStatus.State.FAILED)<form method="post" action="/jobs/${job.undoOf()}/undo"><button id="force" name="force" value="true">Undo all the same</button></form>@endif
      @if(view.parts() != null)
        <span hx-get="/live/jobs/${job.id()}/parts" hx-trigger="load" hx-swap="outerHTML"></span>
      @elseif(!view.feed().isEmpty())
        <a class="button primary" href="${view.feedLink()}">Open the feed</a>
      @else
        @if(job.folder() > 0 && job.records() > job.rejected())<a class="button" href="/nodes/${job.folder()}">Browse the nodes</a>@endif
        @for(String category : view.categories().keySet().stream().limit(5).toList())<a class="button primary" href="${Links.to("/search", "category", category)}">Open table ${category}</a>@endfor
      @endif
    </div>
  </header>
  @template.notice("bad", view.error())
  @if(job.waiting() != null)<p class="notice" role="status">${job.waiting()}</p>@endif
  @if(held)<pre class="notice warn" role="alert">This file is held, and nothing of it is loaded, because ${Show.plain(job.error())}</pre>
  @elseif(job.error() != null)<pre class="notice bad" role="alert">${Show.message(job.error())}</pre>@endif
  @if(job.undoneBy() != null)<p class="notice good">Job <a href="/jobs/${job.undoneBy()}">${job.undoneBy()}</a> has put back what this job changed.</p>@endif
  @if(view.parts() != null)
    <section class="card flush">
      <header><h2>A job for each source in it</h2></header>
      <div hx-get="${view.parts().live()}" hx-trigger="every 1s" data-live>@template.jobtable(view.parts())</div>
    </section>
  @elseif(job.state().hasEnded())
    @if(!held)@template.counts(job)@endif
  @else
    <div hx-get="/live/jobs/${job.id()}" hx-trigger="every 500ms" data-live>@template.counts(job)</div>
    <div hx-get="/live/chart" hx-trigger="every 1s" data-live>@template.chart(view.chart())</div>
  @endif
  @if(view.parts() == null)@template.remarks(view.remarks())@endif
  @if(held)
    <section class="card flush">
      <header><h2>Changes</h2></header>
      <div id="changes"><p class="empty"><button id="measure" hx-get="/live/jobs/${job.id()}/changes" hx-target="#changes" hx-disabled-elt="this">Show what it would change</button></p></div>
    </section>
  @elseif(stored && !view.gap().isEmpty())
    <p class="hint">What this job has changed cannot be shown or undone, because ${view.gap()}</p>
  @elseif(stored)
    <section class="card flush">
      <header><h2>Changes</h2>@if(job.undoneBy() == null)<form method="post" action="/jobs/${job.id()}/undo"><button id="undo" class="small">Undo this job</button></form>@endif</header>
      <div id="changes" hx-get="/live/jobs/${job.id()}/changes" hx-trigger="load"><p class="empty" role="status">Counting the changes…</p></div>
    </section>
  @endif
  @for(JobStatus replay : view.replays())
    !{long mended = replay.records() - replay.rejected();}
    <p class="notice ${mended == job.rejected() ? "good" : "warn"}">Replayed as <a href="/jobs/${replay.id()}">${replay.id()}</a>: ${Phrases.number(mended)} of ${Phrases.count(job.rejected(), "reject")} mended.</p>
  @endfor
  @if(view.mending() != null)@template.rejects(job, view.mending())
  @elseif(!view.yaml().isEmpty())<details class="card"><summary>Its mapping</summary><pre class="json" data-yaml tabindex="0">${view.yaml()}</pre></details>@endif
`)
