@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.Grid
@import dev.spillway.console.page.ImportPage
@param ImportPage.Preview preview
@if(preview.line() > 0)
  <p class="notice bad" role="alert"><button type="button" class="link" data-line="${preview.line()}">Line ${preview.line()}</button>: ${preview.error()}</p>
@else
  @template.notice("bad", preview.error())
@endif
@if(!preview.rejects().isEmpty())
  @template.notice("warn", Phrases.count(preview.rejects().size(), "record") + " would be rejected.\n" + String.join("\n", preview.rejects().stream().limit(3).toList()))
@endif
@for(Grid table : preview.tables())@template.grid(table)@endfor
@if(preview.tables().isEmpty() && preview.error().isEmpty())<p class="empty">No row to show.</p>@endif
@template.remarks(preview.remarks())
