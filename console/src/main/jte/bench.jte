@import dev.spillway.console.page.ImportPage
@import dev.spillway.console.page.Show
@import java.util.List
@param ImportPage.View view
@template.layout(title = "Import " + Show.file(view.source()), section = "import", content = @`
  <form id="bench" data-no-submit>
    <input type="hidden" name="source" value="${view.source()}">
    <input type="hidden" name="table">
    <header class="top">
      <div><nav class="crumbs" aria-label="Path"><a href="/import">Import</a></nav><h1 title="${Show.plain(view.source())}">${Show.file(view.source())}</h1></div>
      <div class="actions">
        <button id="dry-run" type="button" hx-post="/import/dry-run" hx-target="#outcome" hx-disabled-elt="this" data-needs-mapping>Dry run</button>
        <button type="button" class="primary" hx-post="/import/load" hx-target="#outcome" hx-disabled-elt="this" data-needs-mapping>Load</button>
      </div>
    </header>
    <div class="card choices">
      <div class="row">
        <div class="field">
          <span><label for="feed">Feed</label> <span id="about-feed" class="hint">names the tables for files of this kind</span></span>
          <input id="feed" name="feed" value="${view.feed()}" list="feeds" placeholder="none" aria-describedby="about-feed" spellcheck="false">
        </div>
        <datalist id="feeds">@for(String feed : view.feeds())<option value="${feed}"></option>@endfor</datalist>
        <div id="keys" class="keys"></div>
      </div>
      <details id="options">
        <summary>Options</summary>
        <div class="row">
          <label class="field short">Encoding<input name="encoding" placeholder="as declared" spellcheck="false"></label>
          <label class="field short">Most rejects<input name="max_rejects" placeholder="1000" inputmode="numeric"></label>
          @template.repairs(view.repairs(), List.of())
          <label class="check"><input type="checkbox" name="undo_on_failure" value="true">Undo it if it fails</label>
        </div>
      </details>
    </div>
    <div id="outcome"></div>
    <div id="reading"></div>
    <div id="faults"></div>
    <div class="tablist" role="tablist">
      <button type="button" role="tab" id="tables-tab" aria-controls="tables" aria-selected="true">Tables</button>
      <button type="button" role="tab" id="mapping-tab" aria-controls="mapping" aria-selected="false">Mapping</button>
    </div>
    <div id="tables" role="tabpanel" aria-labelledby="tables-tab">
      <div id="preview" hx-post="/import/preview" hx-trigger="input from:#editor delay:300ms, change from:#options, htmx:afterSwap from:#editor" hx-sync="this:queue last">
        <p class="card empty" role="status">Reading all of it, to find the records and their types…</p>
      </div>
    </div>
    <section id="mapping" class="card flush" role="tabpanel" aria-labelledby="mapping-tab" hidden>
      <header>
        <label class="check">Start from<select id="start" name="start"><option value="">Inferred from the file</option>@template.mappings(view.mappings(), "")</select></label>
        <label class="check grow" id="plain"><input id="sets" type="checkbox" name="sets" value="true">With no feed: a table for each repeating element</label>
        <button id="again" type="button" class="small">Start over</button>
        <button type="button" class="small" hx-post="/import/save" hx-target="#outcome" hx-disabled-elt="this">Save mapping</button>
      </header>
      <div id="editor" hx-post="/import/mapping" hx-trigger="load, change from:#feed, change from:#start, change from:#sets, reread" hx-sync="this:queue last"></div>
    </section>
  </form>
`)
