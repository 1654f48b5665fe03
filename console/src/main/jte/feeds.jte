@import dev.spillway.console.http.Links
@import dev.spillway.console.page.FeedsPage
@import java.util.List
@param List<FeedsPage.Card> feeds
@template.layout(title = "Feeds", section = "feeds", content = @`
  <header class="top"><div><h1>Feeds</h1><p>Each is a set of tables for one kind of file.</p></div><a class="button primary" href="/import">New import</a></header>
  @for(FeedsPage.Card feed : feeds)
    <section class="card flush">
      <header><h2><a href="${feed.link()}">${feed.name()}</a></h2><a class="button small" href="${Links.to("/import", "feed", feed.name())}">Import into ${feed.name()}</a></header>
      <div class="diagram" tabindex="0">@template.diagram(feed.diagram())</div>
    </section>
  @endfor
  @if(feeds.isEmpty())<section class="card empty"><h2>No feed yet</h2><p>Import some XML files, and their tables appear here.</p></section>@endif
`)
