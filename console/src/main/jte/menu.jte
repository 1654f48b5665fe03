@import dev.spillway.console.page.NodePage
@import dev.spillway.indexer.node.NodeInfo
@import java.util.List
@param String label
@param NodePage.View view
@param List<NodeInfo.Action> actions
@if(!actions.isEmpty())
  <details class="menu"><summary class="button">${label}</summary><div>@for(NodeInfo.Action action : actions)<a href="${view.form(action)}">${action.label()}</a>@endfor</div></details>
@endif
