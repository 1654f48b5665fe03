@import dev.spillway.common.settings.Sizes
@import dev.spillway.console.page.NodePage
@import dev.spillway.indexer.node.NodeInfo
@import dev.spillway.indexer.tree.Version
@param NodePage.View view
<section class="card flush">
  <header><h2>Versions</h2>@for(NodeInfo.Action action : view.actions("versions", "add"))<a class="button small" href="${view.form(action)}">${action.label()}</a>@endfor</header>
  @if(view.info().details().versions().isEmpty())<p class="empty">This document has no version yet.</p>
  @else
    <div class="scroll">
      <table>
        <thead><tr><th scope="col">Version</th><th scope="col">File</th><th scope="col">Type</th><th scope="col">Created</th><th scope="col">Content</th></tr></thead>
        <tbody>
        @for(Version version : view.info().details().versions())
          <tr>
            <td>${version.number()}</td>@template.cell(version.fileName())@template.cell(version.mimeType())<td>@template.time(version.created())</td>
            @if(version.content() == null)@template.cell(null)@else<td><a href="${view.download("version", String.valueOf(version.number()))}">Download ${Sizes.format(version.content().size())}</a></td>@endif
          </tr>
        @endfor
        </tbody>
      </table>
    </div>
  @endif
</section>
