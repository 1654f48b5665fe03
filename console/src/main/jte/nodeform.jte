@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.NodeForm
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.tree.Node
@param NodeForm.View view
!{Node node = view.details().node();}
@template.layout(title = view.action().label(), section = "nodes", content = @`
  <header class="top"><div>@template.crumbs(view.details().path())<h1>${view.action().label()}</h1></div></header>
  <form class="card narrow stack" method="post" action="${view.target()}">
    @template.notice("bad", view.error())
    @if(!view.answer().isEmpty())<pre id="answer" class="notice good" role="status">${view.answer()}</pre>@endif
    @if(view.action().name().equals("delete"))<p>This deletes ${Show.clip(node.title(), 80)} for good.@if(node.children() > 0) It holds ${Phrases.count(node.children(), "node")}.@endif</p>
    @elseif(view.destroys())<p>This takes the category and its values off ${Show.clip(node.title(), 80)}, for good.</p>@endif
    @for(NodeForm.Field field : view.fields())
      !{String label = field.parameter().label();}
      <input type="hidden" name="was.${field.name()}" value="${field.was()}">
      @if(field.isTooLong())
        <p class="hint">${label} is too long to edit here, and stays as it is.</p>
      @elseif(field.isUpload())
        <div class="field" data-upload="field">
          <label class="field">${label}<input type="file"></label><input type="hidden" name="${field.name()}" value="${field.text()}">
          <progress hidden aria-label="Upload"></progress><output class="hint">${Show.file(field.text())}</output>
        </div>
      @elseif(field.parameter().type().equals("boolean") && view.destroys())
        <label class="check"><input type="checkbox" name="${field.name()}" value="true" required>${label}</label>
      @else
        <label class="field">${label}
          @if(field.needsArea())
            <textarea name="${field.name()}" class="${field.isJson() ? "mono" : null}" rows="${Math.min(14, field.text().lines().count() + 1)}" spellcheck="false">
${field.text()}</textarea>
          @elseif(!field.choices().isEmpty())
            <select name="${field.name()}" required="${field.parameter().required()}">@for(String choice : field.choices())<option value="${choice}" selected="${choice.equals(field.text())}">${choice}</option>@endfor</select>
          @else
            <input name="${field.name()}" value="${field.text()}" required="${field.parameter().required()}">
          @endif
          @if(!field.hint().isEmpty())<span class="hint">${field.hint()}</span>@endif
        </label>
      @endif
    @endfor
    <div class="actions">
      <button class="${view.destroys() ? "danger" : "primary"}">${view.verb()}</button>
      <a class="button" href="/nodes/${node.id()}">${view.answer().isEmpty() ? "Cancel" : "Back"}</a>
    </div>
  </form>
`)
