@import dev.spillway.console.http.Links
@import dev.spillway.console.page.ImportPage
@param ImportPage.Outcome outcome
@if(outcome.kind().equals("warn"))
  <p class="notice warn" role="alert">There is another mapping called ${outcome.text()}. Change <code>name</code>, or <button type="button" class="link" hx-post="${Links.to("/import/save", "replace", outcome.text())}" hx-target="#outcome">replace it</button> for all jobs and schedules that name it.</p>
@else
  @template.notice(outcome.kind(), outcome.text())
@endif
