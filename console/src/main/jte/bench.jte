@import dev.spillway.console.page.ImportPage
@import dev.spillway.console.page.Show
@import java.util.List
@param ImportPage.View view
@template.layout(title = "Import " + Show.file(view.source()), section = "import", content = @`
  <form id="bench" data-no-submit>
    <input type="hidden" name="source" value="${view.source()}">
    <header class="top">
      <div><nav class="crumbs" aria-label="Path"><a href="/import">Import</a></nav><h1>${Show.plain(view.source())}</h1></div>
      <div class="actions">
        <button type="button" hx-post="/import/save" hx-target="#outcome" hx-disabled-elt="this">Save mapping</button>
        <button type="button" hx-post="/import/dry-run" hx-target="#outcome" hx-disabled-elt="this">Dry run</button>
        <button type="button" class="primary" hx-post="/import/load" hx-target="#outcome" hx-disabled-elt="this">Load</button>
      </div>
    </header>
    <div id="outcome"></div>
    <div class="card row options">
      <label class="field short">Feed<input id="feed" name="feed" value="${view.feed()}" placeholder="none" aria-describedby="about-feed" spellcheck="false"></label>
      <label class="field">Start from<select id="start" name="start"><option value="">Inferred from the file</option>@template.mappings(view.mappings(), "")</select></label>
      <label class="field short">Encoding<input name="encoding" placeholder="as declared" spellcheck="false"></label>
      <label class="field short">Most rejects<input name="max_rejects" placeholder="1000" inputmode="numeric"></label>
      <label class="check"><input type="checkbox" name="undo_on_failure" value="true">Undo it if it fails</label>
      @template.repairs(view.repairs(), List.of())
    </div>
    <p id="about-feed" class="hint">A feed keeps every value, in tables that grow with later files. If you edit its mapping, or start from another, the file is loaded by that mapping alone.</p>
    <div class="bench">
      <section class="card flush">
        <header>
          <h2>Mapping</h2>
          <label class="check"><input id="sets" type="checkbox" name="sets" value="true">Groups as tables</label>
          <button id="again" type="button" class="small">Start over</button>
        </header>
        <div id="editor" hx-post="/import/mapping" hx-trigger="load, change from:#feed, change from:#start, change from:#sets, click from:#again, reread" hx-sync="this:replace">
          <p class="empty" role="status">Reading the whole source, to find its records and their types…</p>
        </div>
      </section>
      <section class="card flush">
        <header><h2>Preview</h2><span class="hint">The first records. Nothing is stored yet.</span></header>
        <div id="preview" hx-post="/import/preview" hx-trigger="input from:#bench delay:300ms, htmx:afterSwap from:#editor" hx-sync="this:replace"></div>
      </section>
    </div>
  </form>
`)
