@import dev.spillway.console.page.SchedulesPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.schedule.RunResult
@param SchedulesPage.Shown shown
<div class="scroll">
  <table>
    <thead><tr><th scope="col">Started, ${shown.schedule().zone().getId()}</th><th scope="col">State</th><th scope="col">Result</th></tr></thead>
    <tbody>
    @for(RunResult run : shown.runs().items())
      <tr><td>${Show.time(run.started(), shown.schedule().zone())}</td><td><span class="badge ${run.state()}">${run.state()}</span></td><td class="lines">${Show.title(run.describe().replaceFirst("^[a-z]+(: |, with )?", ""))}</td></tr>
    @endfor
    </tbody>
  </table>
</div>
