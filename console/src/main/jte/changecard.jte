@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.ChangesPage
@param ChangesPage.View view
@template.changelist(view.tables(), view.changes().items(), !view.isHeld())
@if(view.changes().pages() > 1)<nav class="pager" aria-label="More changes"><a class="button small" href="/jobs/${view.job().id()}/changes">All ${Phrases.count(view.changes().total(), "change")}</a></nav>@endif
