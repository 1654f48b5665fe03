@import dev.spillway.console.http.Links
@import dev.spillway.console.page.JobsPage
@import dev.spillway.console.page.Show
@import java.util.List
@param JobsPage.View view
@template.layout(title = "Jobs", section = "jobs", content = @`
  <header class="top"><div><h1>Jobs</h1><p>Each is one load of one source.</p></div><a class="button primary" href="/import">New import</a></header>
  <div hx-get="/live/chart" hx-trigger="every 1s" data-live>@template.chart(view.chart())</div>
  <section class="card flush">
    <header>
      <nav class="tabs" aria-label="States">
        @for(String state : List.of("", "queued", "running", "done", "failed", "cancelled", "held"))
          <a href="${Links.to("/jobs", "state", state)}" aria-current="${state.equals(view.state()) ? "true" : null}">${state.isEmpty() ? "All" : Show.title(state)}</a>
        @endfor
      </nav>
    </header>
    <div hx-get="${view.live()}" hx-trigger="every 1s" data-live>@template.jobtable(view)</div>
  </section>
`)
