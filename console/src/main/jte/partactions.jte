@import dev.spillway.console.page.JobPage
@param JobPage.PartActions actions
@if(!actions.ended())
  <span hx-get="/live/jobs/${actions.job()}/parts" hx-trigger="load delay:500ms" hx-swap="outerHTML"></span>
@else
  @if(actions.undoable())<form method="post" action="/jobs/${actions.job()}/undo"><button>Undo all these jobs</button></form>@endif
  @if(!actions.feed().isEmpty())<a class="button primary" href="${actions.feedLink()}">Open the feed</a>@endif
@endif
