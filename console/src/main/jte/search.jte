@import dev.spillway.console.page.SearchPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.export.Export
@import dev.spillway.indexer.extended.Searchable
@import dev.spillway.indexer.search.Hit
@import dev.spillway.indexer.tree.Crumb
@import java.util.List
@param SearchPage.View view
@template.layout(title = "Search", section = "search", content = @`
  <header class="top"><div><h1>Search</h1><p>Find nodes by the values of a category.</p></div></header>
  @if(view.chosen() == null)
    <section class="card empty"><h2>Nothing to search yet</h2><p>An import makes a category for each kind of record.</p><a class="button primary" href="/import">Import a file</a></section>
  @else
    <form class="card" method="get" action="/search" role="search">
      <div class="row">
        <label class="field">Category
          <select name="category" hx-get="/search" hx-select="#attribute" hx-select-oob="#hits" hx-target="#attribute" hx-swap="outerHTML">@for(Searchable category : view.categories())<option value="${category.name()}" selected="${category.name().equals(view.name())}">${category.name()}</option>@endfor</select>
        </label>
        <label class="field">Attribute
          <select id="attribute" name="attribute"><option value="">Any</option>@for(String attribute : view.attributes())<option value="${attribute}" selected="${attribute.equals(view.query().text("attribute"))}">${attribute}</option>@endfor</select>
        </label>
        <label class="field grow">Pattern<input name="pattern" value="${view.pattern()}" placeholder="%lamp%" aria-describedby="syntax" spellcheck="false"></label>
        <button class="primary">Search</button>
      </div>
      <div class="actions below">
        <label class="check"><input type="checkbox" name="names" value="true" checked="${view.names()}">Names and keys too</label>
        <label class="check"><input type="checkbox" name="extended_data" value="true" checked="${view.query().flag("extended_data")}">ExtendedData too</label>
        <label class="check">Only this path in it<input id="path" name="path" value="${view.query().text("path")}" placeholder="as in origin/country" spellcheck="false"></label>
        <span id="syntax" class="hint">A pattern matches a whole value, in any letter case: <code>%</code> is any text, <code>_</code> one character.</span>
      </div>
    </form>
    @template.notice("bad", view.error())
    <section id="hits" class="card flush">
      <header>
        <h2>${view.name()} @if(view.chosen().category() != null && !view.chosen().category().sqlTable().equals(view.name()))<code>${view.chosen().category().sqlTable()}</code>@endif</h2>
        @if(view.hits().total() > 0 && view.chosen().category() != null)<span class="hint">Export</span>@for(Export.Format format : Export.Format.values())<a class="button small" href="${view.export(format)}">${format.name()}</a>@endfor@endif
      </header>
      @if(view.hits().total() == 0)
        <div class="empty">
          <h2>${view.pattern().isEmpty() ? "No node has this category" : "Nothing matches"}</h2>
          @if(!view.pattern().isEmpty() && !view.pattern().contains("%"))<a class="button" href="${view.wider()}">Find it inside values</a>@endif
        </div>
      @else
        <div class="scroll" tabindex="0" role="region" aria-label="Hits">
          <table class="data">
            <thead><tr><th scope="col">Node</th>@if(!view.pattern().isEmpty())<th scope="col">Match</th>@endif@for(String column : view.columns())<th scope="col">${column}</th>@endfor</tr></thead>
            <tbody>
            @for(Hit hit : view.hits().items())
              <tr>
                <td class="lead"><a href="/nodes/${hit.node().id()}">${Show.clip(hit.node().title(), 60)}</a><small>${Show.clip(Crumb.path(hit.path().subList(0, hit.path().size() - 1)), 80)}</small></td>
                @if(!hit.matches().isEmpty())<td><mark>${Show.clip(hit.matches().get(0).value(), 80)}</mark><small>${hit.matches().get(0).attribute()}</small></td>@endif
                @for(String value : view.values().getOrDefault(hit.node().id(), List.of()))@template.cell(value)@endfor
              </tr>
            @endfor
            </tbody>
          </table>
        </div>
        @template.pager(view.hits(), view.link(), view.pattern().isEmpty() ? "node" : "hit")
      @endif
    </section>
  @endif
`)
