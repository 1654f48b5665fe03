@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.console.page.FeedsPage
@import dev.spillway.console.page.Show
@param FeedsPage.View view
@template.layout(title = "Feed " + view.feed().name(), section = "feeds", content = @`
  <header class="top">
    <div><nav class="crumbs" aria-label="Path"><a href="/feeds">Feeds</a></nav><h1>${view.feed().name()}</h1></div>
    <div class="actions">
      <a class="button" href="${Links.to("/search", "category", view.table().category())}">Search and export</a>
      <a class="button primary" href="${Links.to("/import", "feed", view.feed().name())}">Import more files</a>
    </div>
  </header>
  <section class="card flush" aria-label="Tables"><div class="diagram" tabindex="0">@template.diagram(view.diagram())</div></section>
  <section id="rows" class="card flush">
    <header>
      <h2>${view.table().name()} <span class="hint">${view.table().path()}</span></h2>
      @if(!view.filter().isEmpty())<span class="badge running">${view.filter()}</span><a class="button small" href="${view.link(view.table())}">All rows</a>@endif
    </header>
    <div class="scroll" tabindex="0" role="region" aria-label="Rows">
      <table class="data">
        <thead><tr><th scope="col">Go to</th>@for(String column : view.columns())<th scope="col">${column}</th>@endfor</tr></thead>
        <tbody>
        @for(FeedsPage.Row row : view.rows().items())
          !{var down = row.steps().stream().filter(step -> step.direction().equals("down")).toList(); boolean few = down.size() <= 2;}
          <tr>
            <td class="goto">
              @for(FeedsPage.Step step : row.steps())
                @if(step.direction().equals("node"))<a href="${step.link()}" title="${step.label()}" aria-label="${step.label()}">@template.icon("record")</a>
                @elseif(few || step.direction().equals("up"))<a class="${step.direction()}" href="${step.link()}">${step.label()}</a>@endif
              @endfor
              @if(!few)<select data-go aria-label="Its sets"><option value="">↓ ${down.size()} sets</option>@for(FeedsPage.Step step : down)<option value="${step.link()}">${step.label()}</option>@endfor</select>@endif
            </td>
            @for(String value : row.cells())@template.cell(value)@endfor
          </tr>
        @endfor
        </tbody>
      </table>
    </div>
    @template.pager(view.rows(), view.here(), "row")
    <p class="query"><code>${view.table().query()}</code></p>
  </section>
  <section id="loads" class="card flush">
    <header><h2>Loads</h2></header>
    <div class="scroll" tabindex="0" role="region" aria-label="Loads">
      <table>
        <thead><tr><th scope="col">File</th><th scope="col">State</th><th scope="col">Submitted</th><th scope="col">Records</th><th scope="col">Added to the tables</th></tr></thead>
        <tbody>
        @for(FeedsPage.Load load : view.loads().items())
          <tr>
            <td class="lead"><a href="/jobs/${load.job().id()}">${Show.clip(Show.file(load.job().source()), 40)}</a><small>${load.job().id()}@if(load.job().undoneBy() != null) · undone@endif</small></td>
            <td>@template.state(load.job())</td>
            <td>@template.time(load.job().ticket().submitted())</td>
            <td>${Phrases.number(load.job().records())}${load.job().counts().describe()}<small>${Show.clip(load.records(), 60)}</small></td>
            <td class="notes">
              @if(load.notes().isEmpty())<span class="none">No new table or column</span>
              @elseif(load.notes().size() == 1)${load.notes().get(0)}
              @else <details><summary>${Phrases.count(load.notes().size(), "change")}</summary>@for(String note : load.notes())<div>${note}</div>@endfor</details>@endif
            </td>
          </tr>
        @endfor
        </tbody>
      </table>
    </div>
    @template.pager(view.loads(), view.here(), "load", "loads")
  </section>
  <details class="card"><summary>Its mapping</summary><pre class="json" data-yaml tabindex="0">${view.feed().mapping()}</pre></details>
`)
