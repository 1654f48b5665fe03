@import dev.spillway.common.failure.Phrases
@import dev.spillway.common.settings.Sizes
@import dev.spillway.console.page.Grid
@import dev.spillway.console.page.NodePage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.node.NodeDetails
@import dev.spillway.indexer.node.NodeInfo
@import dev.spillway.indexer.tree.Node
@import dev.spillway.indexer.tree.Subtype
@param NodePage.View view
!{Node node = view.node(); NodeDetails details = view.info().details();}
@template.layout(title = Show.clip(node.title(), 80), section = "nodes", content = @`
  <header class="top">
    <div>
      @template.crumbs(details.path().subList(0, details.path().size() - 1))
      <h1>${Show.clip(node.title(), 300)} <span class="badge">${Subtype.label(node.subtype())}</span></h1>
      @if(node.description() != null)<p class="lines">${Show.clip(node.description(), 2000)}</p>@endif
    </div>
    <div class="actions">
      @for(NodeInfo.Action action : view.info().addedActions())<a class="button" href="${view.form(action)}">${action.label()}</a>@endfor
      @template.menu("New", view, view.actions("", "create"))
      @template.menu("Add category", view, view.actions("categories", "add"))
      @template.menu("More", view, view.actions("", "move", "copy", "delete"))
      @for(NodeInfo.Action action : view.actions("", "update"))<a class="button" href="${view.form(action)}">${action.label()}</a>@endfor
    </div>
  </header>
  <div class="node">
    <div>
      @if(!view.fields().isEmpty())
        <section id="fields" class="card flush">
          <table class="pairs"><tbody>@for(var field : view.fields().entrySet())<tr><th scope="row">${field.getKey()}</th>@template.cell(field.getValue())</tr>@endfor</tbody></table>
        </section>
      @endif
      @if(view.children() != null)@template.children(view)@endif
      @for(NodePage.Shown category : view.categories())
        <section class="card flush">
          <header>
            <h2>${category.name()}</h2>
            @for(NodeInfo.Action action : view.actions("categories", "update", "remove"))
              @if(action.about().equals(category.name()))<a class="button small" href="${view.form(action)}" aria-label="${action.label()}">${action.name().equals("update") ? "Edit" : "Remove"}</a>@endif
            @endfor
          </header>
          <table class="pairs"><tbody>@for(var value : category.values().entrySet())<tr><th scope="row">${value.getKey()}</th>@template.cell(value.getValue())</tr>@endfor</tbody></table>
          @for(Grid set : category.sets())@template.grid(set)@endfor
        </section>
      @endfor
      @if(!view.actions("versions", "list").isEmpty())@template.versions(view)@endif
      @if(!details.files().isEmpty())
        <section class="card flush">
          <header><h2>Files</h2></header>
          <table class="pairs"><tbody>@for(var file : details.files().entrySet())<tr><th scope="row">${file.getKey()}</th><td><a href="${view.download("attribute", file.getKey())}">Download ${Sizes.format(file.getValue().size())}</a></td></tr>@endfor</tbody></table>
        </section>
      @endif
      @if(!view.extendedData().isEmpty())
        <section class="card flush"><header><h2>ExtendedData</h2></header><pre class="json" tabindex="0">${view.extendedData()}</pre></section>
      @endif
    </div>
    <aside class="card" aria-label="Properties">
      <dl class="facts">
        <dt>Id</dt><dd>${node.id()}</dd>
        @if(node.key() != null)<dt>Key</dt><dd>${node.key()}</dd>@endif
        @if(node.collection() != null)<dt>Collection</dt><dd>${node.collection()}</dd>@endif
        @if(node.url() != null)<dt>URL</dt><dd>@if(view.hasWebUrl())<a href="${node.url()}" rel="noreferrer">${node.url()}</a>@else${node.url()}@endif</dd>@endif
        @if(node.originalId() != 0)<dt>Points to</dt><dd><a href="/nodes/${node.originalId()}">node ${node.originalId()}</a></dd>@endif
        <dt>Created</dt><dd>@template.time(node.created())</dd>
        <dt>Modified</dt><dd>@template.time(node.modified())</dd>
        @if(node.edited() != null)<dt>Edited by hand</dt><dd>@template.time(node.edited())</dd>@endif
        @if(node.job() != null && node.line() > 0)<dt>Loaded by</dt><dd><a href="/jobs/${node.job()}">job ${node.job()}</a>, line ${Phrases.number(node.line())}</dd>@endif
      </dl>
      <a href="/api/v1/nodes/${node.id()}">All of it as JSON</a>
    </aside>
  </div>
`)
