@import dev.spillway.console.page.ImportPage
@param ImportPage.View view
@template.layout(title = "Import", section = "import", content = @`
  <header class="top"><div><h1>Import</h1><p>Turn XML into tables. You see the rows before anything is stored.</p></div></header>
  <div class="narrow stack">
    <div class="drop" data-upload="import">
      @template.icon("import")
      <strong>Drop an XML file here</strong>
      <span class="hint">Plain, compressed or an archive, up to ${view.uploadLimit()}</span>
      <label class="button primary">Choose a file<input type="file" class="unseen"></label>
      <progress hidden aria-label="Upload"></progress>
      <output></output>
    </div>
    <form class="card" method="get" action="/import">
      <div class="row">
        <label class="field grow">Or name a source<input name="source" required placeholder="/data/feeds/monday.xml.gz" aria-describedby="allowed" spellcheck="false"></label>
        <button>Open</button>
      </div>
      <p id="allowed" class="hint">A file, folder, pattern or URL under <code>${view.allowed()}</code>. The setting <code>sources.allow</code> adds other places.</p>
    </form>
    <ol class="steps">
      <li><strong>Name a feed</strong>Its tables are inferred from the whole file, and keep every value.</li>
      <li><strong>Load</strong>A damaged record is set aside, to be mended and replayed.</li>
      <li><strong>Search</strong>Each kind of record becomes a PostgreSQL table.</li>
    </ol>
  </div>
`)
