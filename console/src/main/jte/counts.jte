@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.job.Counts
@import dev.spillway.indexer.job.JobStatus
@param JobStatus job
<section class="card" aria-label="Counts">
  <p class="status">@template.state(job)<span>Submitted @template.time(job.ticket().submitted()) </span><span>${Show.took(job.took())}</span>@template.progress(job)</p>
  <dl class="figures">
    <div><dt>Records</dt><dd>${Phrases.number(job.records())}</dd></div>
    @for(Counts.Outcome outcome : Counts.Outcome.values())
      !{long count = job.counts().get(outcome);}
      <div><dt>${Show.title(outcome.label())}</dt><dd id="${outcome.label()}" class="${count == 0 ? "none" : outcome == Counts.Outcome.REJECTED ? "wrong" : null}">${Phrases.number(count)}</dd></div>
    @endfor
  </dl>
</section>
