@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.console.page.JobPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.job.JobStatus
@import dev.spillway.indexer.job.Rejects
@param JobStatus job
@param JobPage.Mending mending
<form class="card" method="post" action="/jobs/${job.id()}/replay">
  <h2>Mend ${Phrases.count(job.rejected(), "reject")}</h2>
  <p class="hint">They are read again from their stored XML, and overwrite nothing newer.</p>
  <div class="row">
    @template.repairs(mending.repairs(), mending.replay().repairs())
    <label class="field short">Encoding<input name="encoding" value="${mending.replay().encoding()}" placeholder="as before" spellcheck="false"></label>
    <label class="field">Mapping<select name="mapping"><option value="">The job's own</option>@template.mappings(mending.mappings(), mending.replay().mapping())</select></label>
    <button class="primary">Replay</button>
  </div>
  <details open="${mending.replay().edited()}"><summary>Edit the job's mapping for the replay</summary>@template.code(mending.replay().yaml())</details>
</form>
<div class="rejects" id="rejects">
  <nav class="card flush causes" aria-label="Causes">
    <header><h2>Causes</h2></header>
    @for(Rejects.Cause cause : mending.causes())
      <a href="/jobs/${job.id()}?cause=${cause.id()}#rejects" aria-current="${cause.id().equals(mending.cause()) ? "true" : null}"><span>${Show.clip(Show.message(cause.text()), 140)}</span><span class="badge">${Phrases.number(cause.count())}</span></a>
    @endfor
  </nav>
  <section class="card flush" aria-label="Rejects">
    @for(JobPage.Marked reject : mending.rejects().items())
      <article class="reject">
        <h3>Line ${Phrases.number(reject.line())}, column ${Phrases.number(reject.column())}</h3>
        <p class="lines">${Show.message(reject.message())}</p>
        @if(reject.after().isEmpty() && reject.at().isEmpty())<p class="hint">Its XML was not kept, so it cannot be replayed. Load the source again.</p>
        @else <pre tabindex="0">${reject.before()}@if(!reject.at().isEmpty())<mark>${reject.at()}</mark>@endif${reject.after()}</pre>@endif
      </article>
    @endfor
    @template.pager(mending.rejects(), Links.to("/jobs/" + job.id(), "cause", mending.cause()), "reject")
  </section>
</div>
