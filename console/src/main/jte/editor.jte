@import dev.spillway.console.page.ImportPage
@param ImportPage.Read read
<input type="hidden" name="mark" value="${read.mark()}">
@for(var count : read.elements().entrySet())<input type="hidden" name="${count.getKey()}" value="${count.getValue()}">@endfor
@template.code(read.yaml())
<div id="keys" class="keys" hx-swap-oob="true">
  @if(!read.key().isEmpty())
    <strong>Key</strong>
    @for(String path : read.key())<input type="hidden" name="key" value="${path}"><button type="button" class="small" data-key="${path}" aria-label="Remove the key ${path}">@template.icon("key")${path} ✕</button>@endfor
    <span class="hint">A record that comes again is updated.</span>
  @elseif(!read.suggestion().isEmpty())
    <button type="button" class="small" data-key="${read.suggestion()}">@template.icon("key")Use ${read.suggestion()} as the key</button>
    <span class="hint">With a key, a record that comes again is updated, and not added.</span>
  @endif
</div>
<div id="reading" hx-swap-oob="true">
  @template.notice("bad", read.error())
  @template.remarks(read.remarks())
  !{ImportPage.Existing feed = read.existing();}
  @if(feed != null)
    <div class="actions existing">
      <span>The feed <strong>${feed.name()}</strong> exists, and this adds to it.</span>
      @if(feed.canSync())
        <label class="check"><input type="checkbox" name="sync" value="true" checked="${feed.sync()}">Delete the records that this file lacks</label>
        <label class="check beyond" title="Otherwise nothing is deleted if that is over ${feed.syncLimit()}%"><input type="checkbox" name="force" value="true" checked="${feed.force()}">However many that is</label>
      @endif
    </div>
    @if(feed.isQuick())
      <div id="forecast" hx-post="/import/dry-run" hx-trigger="load, change from:previous .existing" hx-sync="this:queue last">
        <p class="notice" role="status">Finding out what would change…</p>
      </div>
    @else
      <p class="notice">This is a large import. Press “Dry run” to see what it would change.</p>
    @endif
  @endif
</div>
