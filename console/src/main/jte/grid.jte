@import dev.spillway.console.page.Grid
@import java.util.List
@param Grid grid
<h3 class="grid-title">${grid.title()}</h3>
<div class="scroll" tabindex="0" role="region" aria-label="${grid.title()}">
  <table class="data">
    <thead><tr>@for(String column : grid.columns())<th scope="col">${column}</th>@endfor</tr></thead>
    <tbody>@for(List<String> row : grid.rows())<tr>@for(String value : row)@template.cell(value)@endfor</tr>@endfor</tbody>
  </table>
</div>
