@import dev.spillway.console.page.ImportPage
@param ImportPage.View view
@template.layout(title = "Import", section = "import", content = @`
  <header class="top"><div><h1>Import@if(!view.feed().isEmpty()) into ${view.feed()}@endif</h1><p>Turn XML into tables. You see the rows before anything is stored.</p></div></header>
  <div class="narrow stack">
    <div class="drop" data-upload="import" data-feed="${view.feed()}">
      @template.icon("import")
      <strong>Drop XML files or a folder here</strong>
      <span class="hint">Plain, compressed or one archive, up to ${view.uploadLimit()} in all</span>
      <div class="actions">
        <label class="button primary">Choose files<input type="file" class="unseen" multiple></label>
        <label class="button">Choose a folder<input type="file" class="unseen" webkitdirectory></label>
      </div>
      <progress hidden aria-label="Upload"></progress>
      <output></output>
    </div>
    <form class="card" method="get" action="/import">
      <div class="row">
        <label class="field grow">Or name a source<input name="source" required placeholder="/data/feeds/monday.xml.gz" aria-describedby="allowed" spellcheck="false"></label>
        <input type="hidden" name="feed" value="${view.feed()}">
        <button>Open</button>
      </div>
      <p id="allowed" class="hint">A file, folder, pattern or URL under <code>${view.allowed()}</code>. The setting <code>sources.allow</code> adds other places.</p>
    </form>
    <ol class="steps">
      <li><strong>See the tables</strong>Spillway designs them from your files. Click a column to make it the key.</li>
      <li><strong>Load</strong>A damaged record is set aside, and you can repair it afterwards.</li>
      <li><strong>Query</strong>The tables are in PostgreSQL, and on the page Feeds.</li>
    </ol>
  </div>
`)
