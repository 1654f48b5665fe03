@import dev.spillway.console.page.SchedulesPage
@param SchedulesPage.Shown shown
@template.layout(title = shown.schedule().name(), section = "schedules", content = @`
  <header class="top"><div><nav class="crumbs" aria-label="Path"><a href="/schedules">Schedules</a></nav><h1>Runs of ${shown.schedule().name()}</h1></div></header>
  <section class="card flush">@template.runtable(shown)@template.pager(shown.runs(), shown.link("runs"), "run")</section>
`)
