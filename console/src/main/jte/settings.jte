@import dev.spillway.console.page.SettingsPage
@import dev.spillway.console.page.Show
@param SettingsPage.View view
@template.layout(title = "Settings", section = "settings", content = @`
  <header class="top"><div><h1>Settings</h1><p>Save a value for all processes, on any host, or only for this host, in <code>${view.file()}</code>. A host's own value wins.</p></div></header>
  @if(!view.wrong().isEmpty())
    <p class="notice bad" role="alert">Nothing was saved. Check @for(SettingsPage.Field field : view.wrong())<a href="#${field.key()}">${field.key()}</a> @endfor</p>
  @elseif(!view.pending().isEmpty())
    @template.notice(view.saved() ? "good" : "warn", (view.saved() ? "Saved. " : "") + "Restart Spillway to apply " + String.join(", ", view.pending()) + ".")
  @else
    @template.notice("good", view.saved() ? "Saved." : "")
  @endif
  <nav class="tabs below" aria-label="Sections of settings">@for(String section : view.sections().keySet())<a href="#section-${section}">${section}</a>@endfor</nav>
  <form method="post" action="/settings" autocomplete="off">
    @for(var section : view.sections().entrySet())
      <section class="card flush" id="section-${section.getKey()}">
        <header><h2>${section.getKey()}</h2></header>
        @for(SettingsPage.Field field : section.getValue())@template.setting(field, !view.wrong().isEmpty() && view.wrong().get(0).equals(field))@endfor
      </section>
    @endfor
    <div class="savebar"><span class="hint">An empty field goes back to its default.</span><span class="actions"><button class="primary" name="cluster" value="true">Save for all processes</button><button>Save for this host</button></span></div>
  </form>
`)
