@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.console.page.NodePage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.tree.Node
@import dev.spillway.indexer.tree.Subtype
@import java.util.List
@param NodePage.View view
!{String here = "/nodes/" + view.node().id(); String sort = view.query().text("sort");}
<section class="card flush">
  <header>
    <h2>Contents</h2>
    @if(view.node().children() > 0)
      <form class="actions" method="get" action="${here}" role="search">
        <input name="name" value="${view.query().text("name")}" placeholder="Name, as in %lamp%" aria-label="Name or key like">
        <button class="small">Filter</button>
      </form>
    @endif
  </header>
  @if(view.node().children() == 0)
    <div class="empty"><h2>Nothing here yet</h2><p>An import puts its records into a folder of their own.</p><a class="button" href="/import">Import a file</a></div>
  @else
    <div class="scroll">
      <table>
        <thead><tr>
          @for(String column : List.of("name", "key", "subtype", "modified"))
            <th scope="col" aria-sort="${sort.equals(column) ? "ascending" : sort.equals("-" + column) ? "descending" : null}"><a href="${Links.to(Links.keeping(here, view.query(), "name", "limit"), "sort", sort.equals(column) ? "-" + column : column)}">${Show.title(column)}</a></th>
          @endfor
          <th scope="col" class="number">Holds</th>
        </tr></thead>
        <tbody>
        @for(Node child : view.children().items())
          <tr>
            <td class="lead"><a href="/nodes/${child.id()}">@template.icon(child.is(Subtype.FOLDER) ? "nodes" : "record")${Show.clip(child.title(), 80)}</a></td>
            @template.cell(Show.cell(child.key(), 60))
            <td>${Subtype.label(child.subtype())}</td>
            <td>@template.time(child.modified())</td>
            <td class="number">${child.children() == 0 ? "" : Phrases.number(child.children())}</td>
          </tr>
        @endfor
        </tbody>
      </table>
    </div>
    @template.pager(view.children(), Links.keeping(here, view.query(), "name", "type", "sort", "limit"), "node")
  @endif
</section>
