@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.ChangesPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.change.Change
@import dev.spillway.indexer.change.TableChanges
@import java.util.List
@import java.util.Map
@param List<TableChanges> tables
@param List<Change> changes
@param boolean linked
@if(tables.isEmpty())<p class="empty">Nothing differs.</p>@else
  <div class="scroll" tabindex="0" role="region" aria-label="Changes by table">
    <table>
      <thead><tr><th scope="col">Table</th><th scope="col" class="number">Created</th><th scope="col" class="number">Updated</th><th scope="col" class="number">Deleted</th><th scope="col">Updated columns</th></tr></thead>
      <tbody>
      @for(TableChanges table : tables)
        <tr>
          <td>${table.table()}</td>
          @for(long count : List.of(table.created(), table.updated(), table.deleted()))<td class="number ${count == 0 ? "none" : ""}">${Phrases.number(count)}</td>@endfor
          <td>${table.describeColumns(ChangesPage.COLUMNS)}</td>
        </tr>
      @endfor
      </tbody>
    </table>
  </div>
@endif
@if(!changes.isEmpty())
  <div class="scroll" tabindex="0" role="region" aria-label="Old and new values">
    <table class="changes">
      <thead><tr><th scope="col">Record</th><th scope="col">Attribute</th><th scope="col">Old</th><th scope="col">New</th></tr></thead>
      @for(Change change : changes)
        !{List<Map.Entry<String, List<String>>> values = ChangesPage.cells(change);}
        <tbody>
        @for(int i = 0; i < values.size(); i++)
          <tr>
            @if(i == 0)
              <th scope="rowgroup" rowspan="${values.size()}">
                <span class="badge ${change.kind().label()}">${change.kind().label()}</span>
                @if(linked && change.kind() != Change.Kind.DELETED)<a href="/nodes/${change.node()}">${change.title()}</a>@else${change.title()}@endif
                @if(change.changedSince())<small>With its values as they are now</small>@endif
              </th>
            @endif
            <td>${Show.clip(values.get(i).getKey(), 60)}</td>
            @for(String value : values.get(i).getValue())@template.cell(value)@endfor
          </tr>
        @endfor
        </tbody>
      @endfor
    </table>
  </div>
@endif
