@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.ImportTables
@import dev.spillway.console.page.Show
@import java.util.List
@param ImportTables view
<div id="faults" hx-swap-oob="true">
  @if(view.line() > 0)
    <p class="notice bad" role="alert"><button type="button" class="link" data-line="${view.line()}">Line ${view.line()} of the mapping</button>: ${Show.message(view.error())}</p>
  @else
    @template.notice("bad", view.error())
  @endif
  @if(view.byMappingAlone())<p class="notice">The mapping is no longer the feed's own, so the file is loaded by this mapping alone. “Start over” on the Mapping tab goes back to the feed.</p>@endif
  @if(!view.rejects().isEmpty())
    @template.notice("warn", Phrases.count(view.rejects().size(), "record") + " would be rejected. You can repair them under Options, or load the others now and mend these afterwards.\n" + String.join("\n", view.rejects().stream().limit(3).toList()))
  @endif
  @template.remarks(view.remarks())
</div>
@if(!view.diagram().isEmpty())
  <section class="card flush" aria-label="Tables"><div class="diagram" tabindex="0">@template.diagram(view.diagram())</div></section>
@endif
@for(ImportTables.Sheet sheet : view.sheets())
  <section class="card flush" data-sheet="${sheet.name()}" hidden="${!sheet.chosen()}">
    <header>
      <h2>${sheet.name()} <span class="hint">${sheet.rows()}</span></h2>
      @if(sheet.offersKeys())<span class="hint">Click @template.icon("key") beside the column that identifies a record.</span>@endif
    </header>
    <div class="scroll" tabindex="0" role="region" aria-label="${sheet.name()}">
      <table class="data">
        <thead><tr>
          @for(ImportTables.Heading column : sheet.columns())
            <th scope="col">
              <span class="heading">
                <span>${column.name()}<small>${column.type()}</small></span>
                @if(!column.keyPath().isEmpty())<button type="button" class="key" data-key="${column.keyPath()}" aria-pressed="${String.valueOf(column.isKey())}" aria-label="Key: ${column.name()}" title="Use as the key">@template.icon("key")</button>
                @elseif(column.isKey())<span class="key fixed" title="The key">@template.icon("key")</span>@endif
              </span>
            </th>
          @endfor
        </tr></thead>
        <tbody>@for(List<String> row : sheet.cells())<tr>@for(String value : row)@template.cell(value)@endfor</tr>@endfor</tbody>
      </table>
    </div>
    @if(sheet.cells().isEmpty())<p class="empty">The records that were read for this preview have no row here.</p>
    @elseif(sheet.columns().isEmpty())<p class="empty">Its rows only hold those of other tables together.</p>@endif
  </section>
@endfor
