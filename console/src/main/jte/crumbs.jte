@import dev.spillway.console.page.Show
@import dev.spillway.indexer.tree.Crumb
@import java.util.List
@param List<Crumb> path
<nav class="crumbs" aria-label="Path">@for(Crumb crumb : path)<a href="/nodes/${crumb.id()}">${Show.clip(crumb.title(), 60)}</a>@endfor</nav>
