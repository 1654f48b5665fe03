@import dev.spillway.console.page.ChangesPage
@import dev.spillway.console.page.Show
@param ChangesPage.View view
@template.layout(title = "Changes of job " + view.job().id(), section = "jobs", content = @`
  <header class="top">
    <div>
      <nav class="crumbs" aria-label="Path"><a href="/jobs">Jobs</a><a href="/jobs/${view.job().id()}">${view.job().id()}</a><span>Changes</span></nav>
      <h1>What ${Show.file(view.job().source())} ${view.isHeld() ? "would change" : "has changed"}</h1>
    </div>
  </header>
  <section class="card flush">
    @template.changelist(view.tables(), view.changes().items(), !view.isHeld())
    @template.pager(view.changes(), "/jobs/" + view.job().id() + "/changes", "change")
  </section>
`)
